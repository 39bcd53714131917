"""Which column of a file holds what, and how its values are written."""
