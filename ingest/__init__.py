"""Reads a job's input tables: from cells as people saved them to typed values.

- `inputs/` declares each input table and its columns.
- `reader.py` has the steps that every table goes through, and reads a plain table from its declaration alone.
- `columns/` finds which column holds which field, and reads a column's cells as that field's values.
- `catalogue/` reads a table of items: the file of a batch, or the `items` file of a plan.
- `history/` reads a sales history, and `dates/` reads the dates and periods in it.
- `plan/` reads all the files of a plan, joins them item by item, and cuts them into chunks.
- `options.py` reads a plan's query parameters.
- `preview.py` shows what the columns of a file would be taken to mean, without starting a job.
- `vocabulary/` has the words that headers are made of, in each language.

The client commands import this module on the way to `inputs`, so it must import nothing.
"""
