"""The ways into Orderpoint other than Python: the HTTP API, its dashboard, and the `orderpoint` command.

- `api`: the Flask app. Start with `api.app.create_app`.
- `command`: the `orderpoint` command, which both runs the service and is a client of it. Start with `command.cli`.
- `dashboard`: the static files of the web pages, which the API serves.
"""
