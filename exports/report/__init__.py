"""A workbook to hand to a manager."""
