"""One module for each format that is written: `delimited`, `xlsx` and `parquet`.

`columns` declares what a writer takes, and `formats` lists the writers by name.
"""
