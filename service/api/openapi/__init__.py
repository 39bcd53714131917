"""The OpenAPI document, one group of routes to a module."""
