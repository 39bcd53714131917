"""The formats that tables are written in. A new one is one module and one line in FORMATS."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from orderpoint.tables.writers.columns import Dialect, Sheet
from orderpoint.tables.writers.delimited import write_csv, write_excel_csv
from orderpoint.tables.writers.parquet import write_parquet
from orderpoint.tables.writers.xlsx import write_xlsx


class Format(NamedTuple):
    """A format's media type and file extension, and the function that yields a table in it as blocks of bytes."""

    media_type: str
    extension: str
    write: Callable[[Sheet, Dialect], Iterator[bytes]]


FORMATS = {
    "csv": Format("text/csv", "csv", write_csv),
    "xlsx": Format("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx", write_xlsx),
    "excel_csv": Format("text/csv", "csv", write_excel_csv),
    "parquet": Format("application/vnd.apache.parquet", "parquet", write_parquet),
}
