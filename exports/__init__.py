"""A finished job's result tables as users get them: pages of JSON, files, a report, and each ERP's import.

| Module | What it holds |
| --- | --- |
| `result_tables.py` | One request for one of a job's tables. Start here |
| `query.py` | The parameters of such a request |
| `rows.py`, `stage_tables.py` | The policies and the failed rows; any other table that a stage makes |
| `job_rows.py`, `chunk_rows.py`, `format_one.py` | Search, sort and paging over the stored chunks |
| `fields.py`, `inputs.py`, `notices.py` | The columns of the policies table |
| `catalog.py`, `layout.py`, `levels.py`, `report/` | The layouts: the report, and the levels for each ERP |
| `chart.py` | The curves of the graphical method |
"""
