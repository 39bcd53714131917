"""Reads a job's input tables: from cells as people saved them to typed values."""
