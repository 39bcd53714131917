"""What the commands and the Python API show on standard error while they work."""

import sys

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from orderpoint.messages.message import counted


def progress_bar(shown: bool | None = None) -> Progress:
    """Return a progress display that goes away when it is closed. By default it shows only on a terminal."""
    if shown is None:
        shown = sys.stderr is not None and sys.stderr.isatty()
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    return Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False, disable=not shown)


def activity(kind: str, rows: int | None, stage: str | None) -> str:
    """Return what a job is doing, as in "Planning 24 items (forecast)"."""
    verb, noun = ("Planning", "item") if kind == "plan" else ("Solving", "row")
    doing = f"{verb} {counted(rows, noun)}" if rows else verb
    return f"{doing} ({stage.replace('_', ' ')})" if stage else doing


def harmless(text: str) -> str:
    """Return text with its control characters spelt out. Messages quote cells, which must not steer the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
