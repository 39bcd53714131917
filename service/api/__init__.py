"""The Flask app: routes, access, responses and the OpenAPI document."""
