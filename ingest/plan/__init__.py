"""Reads all the input tables of a plan, joins them item by item, and cuts them into chunks."""
