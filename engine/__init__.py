"""The mathematics: arrays of items in, arrays of policies out."""
