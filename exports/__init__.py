"""A finished job's result tables as users get them: pages of JSON, files, a report, and each ERP's import.

A kept column is a column of the user's file that is copied to the results. A layout arranges the rows for one kind of
reader, such as an ERP, and a file format, such as CSV, is how they are then written.

| Module | What it holds |
| --- | --- |
| `result_tables.py` | One request for one of a job's tables. Start here |
| `query.py` | The parameters of such a request |
| `rows.py`, `stage_tables.py` | The policies and the failed rows; any other table that a stage makes |
| `job_rows.py`, `chunk_rows.py`, `format_one.py` | Search, sort and paging over the stored chunks |
| `fields.py` | The columns of the policies table |
| `inputs.py`, `notices.py` | The fields that a row was solved with; its warnings and errors as text |
| `catalog.py`, `layout.py`, `levels.py`, `report/` | The layouts: the report, and the levels for each ERP |
| `chart.py` | The curves of the graphical method |
"""
