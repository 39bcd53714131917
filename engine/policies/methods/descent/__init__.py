"""A quick search for the items that real catalogues are made of, whose cost has one basin, or two under review."""
