"""The API's routes. Each module has a Flask blueprint named `routes`, which `app.create_app` registers."""
