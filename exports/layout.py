"""What a layout is: a way to set out a job's rows for one kind of reader."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from xlsxwriter import Workbook

from orderpoint.exports.job_rows import JobRows, Selection
from orderpoint.tables.writers.columns import Sheet


class SetOut(NamedTuple):
    sheets: list[Sheet]  # one, unless the layout's only format is xlsx
    front: Callable[[Workbook], None] | None = None  # adds a sheet of its own before them
    rows_left_out: int | None = None


class Layout(NamedTuple):
    formats: tuple[str, ...]  # the first is the default
    set_out: Callable[[JobRows, Selection, Mapping[str, Any]], SetOut]  # the last is the job's document
