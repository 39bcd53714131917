"""Finds each item's order quantity and reorder point, and works out what they cost."""
