"""The routes, one group to a module."""
