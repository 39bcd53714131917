"""One module for each ERP's import."""
