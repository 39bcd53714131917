"""One module for each format that is read. `tables/formats.py` chooses among them.

- `delimited`, `json_records` and `parquet` each return a `Table` themselves.
- `xlsx`, `xlsb`, `xls` and `ods` each implement `sheet.Workbook`, which lists the filled cells of a sheet.
- `sheet` normalises such lists of cells, and `workbook` chooses a sheet and turns its cells into a `Table`.
- `archive` reads the ZIP archives and the XML that most workbooks are made of.
"""
