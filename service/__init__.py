"""The Flask app, its dashboard, and the `orderpoint` command."""
