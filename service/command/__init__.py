"""The `orderpoint` command."""
