"""Catalogues: from a file to chunks of cells, from cells to results, and from results to a file."""
