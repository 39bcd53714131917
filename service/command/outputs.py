"""The files that a client command writes: their formats, and writing each whole or not at all."""

import contextlib
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import click

FORMATS = {".csv": "csv", "": "csv", ".xlsx": "xlsx", ".parquet": "parquet", ".ndjson": "ndjson", ".jsonl": "ndjson"}
_FOR_IMPORT = ("csv", "xlsx")
# The service's own list needs its libraries. This copy lets a slip be refused before the upload.
LAYOUTS = {"report": ("xlsx",)} | dict.fromkeys(("odoo", "erpnext", "business_central", "sap", "tryton"), _FOR_IMPORT)


@dataclass(frozen=True)
class Outputs:
    output: Path | None  # None for standard output
    errors: Path | None
    layout: str | None
    excel_csv: bool
    escape: bool

    def check(self, inputs: list[Path]) -> None:
        """Before the upload, so that a slip costs no work and no file."""
        _check_target("--output", self.output, [*inputs])
        _check_target("--errors", self.errors, [*inputs, self.output])
        form = _format_of(self.output)
        if self.layout and form not in (allowed := LAYOUTS[self.layout]):
            endings = " or ".join(f".{name}" for name in allowed)
            raise click.BadParameter(f"{self.layout} needs an --output that ends in {endings}.", param_hint="--layout")
        if self.excel_csv and form != "csv":
            raise click.BadParameter(f"{self.output} is not a .csv file.", param_hint="--excel-csv")

    @property
    def results_query(self) -> dict[str, str]:
        form = "excel_csv" if self.excel_csv else _format_of(self.output)
        return {"format": form, "escape": str(self.escape).lower()} | ({"layout": self.layout} if self.layout else {})

    @property
    def errors_query(self) -> dict[str, str]:
        return {"format": _format_of(self.errors), "escape": str(self.escape).lower()}


def _format_of(target: Path | None) -> str:
    return FORMATS[target.suffix.lower()] if target else "csv"


def _check_target(option: str, target: Path | None, taken: list[Path | None]) -> None:
    if target is None:
        return
    if target.suffix.lower() not in FORMATS:
        raise click.BadParameter("the name must end in .csv, .xlsx, .parquet or .ndjson.", param_hint=option)
    if any(other and other.resolve() == target.resolve() for other in taken):
        raise click.BadParameter(f"{target} would be overwritten.", param_hint=option)
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise click.BadParameter(f"{target} cannot be written: check its folder.", param_hint=option)


@contextlib.contextmanager
def replacing(target: Path) -> Iterator[IO[bytes]]:
    """A file to write in its place. Whoever reads the target sees the old file or the whole of the new one."""
    if target.exists() and not target.is_file():  # a device or a pipe must not be replaced
        with tempfile.TemporaryFile() as whole, target.open("wb") as device:
            yield whole
            whole.seek(0)
            shutil.copyfileobj(whole, device)
        return
    partial = target.resolve().with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("wb") as file:
            yield file
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target.resolve())
    finally:
        partial.unlink(missing_ok=True)
