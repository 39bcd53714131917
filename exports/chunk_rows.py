"""One chunk's rows, put together from what its job has stored. Only what is asked for is fetched and decoded."""

import copy
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Self

import polars as pl

from orderpoint.engine.items import METHODS
from orderpoint.exports import format_one
from orderpoint.exports.fields import CELL, EXTRA, INPUT, KEPT
from orderpoint.exports.inputs import input_column
from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.catalogue.items import ChunkItems, read_ids
from orderpoint.ingest.catalogue.supplied import read_chunk
from orderpoint.ingest.columns.field_values import as_typed
from orderpoint.ingest.inputs.items import IDS
from orderpoint.planning.job_data import JobData
from orderpoint.planning.slots import CELLS, FAILED_CELLS, FORECAST, RESULTS, TALLY
from orderpoint.planning.stored_results import ERROR_MEMBERS, UNREADABLE, errors_by_row, type_of, unsolved_results
from orderpoint.schemas.policy import COST_MODELS, DISTRIBUTION_NAMES
from orderpoint.tables.cells import FAULT, LINE, Cells, format_column, in_current_format, type_column
from orderpoint.tables.stored_frames import unpack

# These columns are stored as positions in a list: the stored column's name, and the list.
_CODED = {
    "method": ("method", METHODS),
    "cost_model": ("exact", COST_MODELS),
    "distribution": ("distribution", DISTRIBUTION_NAMES),
}
_FROM_CELLS = (*IDS, "description", "line")
_ERROR_WITH_CELL = ERROR_MEMBERS | {"value": pl.String, type_column("value"): pl.UInt8, "column": pl.String}


class ChunkRows:
    """All or some of a chunk's rows. `unsolved` is every row's error code and message, if the chunk was not solved."""

    def __init__(self, data: JobData, guide: ReadingGuide, number: int, unsolved: tuple[str, str]) -> None:
        self._guide, self._unsolved = guide, unsolved
        self._stored = cache(lambda slot: data.encoded(slot[number]))
        self._count = guide.first_rows[number + 1] - guide.first_rows[number]
        self._first_row = guide.first_rows[number]
        self.rows = pl.int_range(self._first_row, self._first_row + self._count, dtype=pl.UInt32, eager=True)

    def only(self, rows: pl.Series) -> Self:
        """Return just the rows with these numbers, which must be in rising order."""
        fewer = copy.copy(self)
        fewer.rows = rows
        return fewer

    def tally(self) -> dict[str, float]:
        """Return the whole chunk's counts and sums, which let a filter skip it unread."""
        stored = self._stored(TALLY)
        return TALLY.decode(stored) if stored else {"rows_failed": self._count}

    def frame(self, names: Iterable[str]) -> pl.DataFrame:
        """Return the columns with these names from `fields.py`, with `row` and each typed cell's type and format."""
        names = [name for name in dict.fromkeys(names) if name != "row"]
        from_cells = [name for name in names if name in _FROM_CELLS or name.startswith((KEPT, CELL))]
        inputs = [name for name in names if name.startswith(INPUT)]
        extras = [name for name in names if name.startswith(EXTRA)]
        columns = {"row": self.rows} | self._from_results([n for n in names if n not in from_cells + inputs + extras])
        if from_cells:
            columns |= self._from_cells(from_cells) if self._stored(CELLS) else self._from_format_one(from_cells)
        if inputs:
            values = self.items().values if self._stored(CELLS) else {}
            columns |= {name: input_column(name.removeprefix(INPUT), values, len(self.rows)) for name in inputs}
        if extras:
            forecast = self._forecast()
            forecast = None if forecast is None else forecast.fill_nan(None)
            columns |= {name: self._or_null(forecast, name, pl.Null()) for name in extras}
        return pl.DataFrame(dict(sorted(columns.items())))  # in one order, whichever format the chunk has

    def items(self) -> ChunkItems:
        """Return the items that the rows were solved as."""
        return read_chunk(self._cells(), self._guide, self._forecast())

    def _from_results(self, names: list[str]) -> dict[str, pl.Series]:
        if not names:
            return {}
        needed = {_CODED[name][0] if name in _CODED else name for name in names}
        results = self._results(needed | ({"errors"} if not {"status", *_CODED}.isdisjoint(names) else set()))
        failed = results["errors"].is_not_null() if "errors" in results else None
        columns = {}
        for name in names:
            stored, choices = _CODED.get(name, (name, None))
            if name == "status":
                columns[name] = self._repeated("ok") if failed is None else self._repeated("ok").set(failed, "error")
            elif name == "errors":
                columns[name] = self._with_cells(self._or_null(results, name, type_of(name)))
            elif choices:
                column = pl.Series(choices).gather(self._or_null(results, stored, pl.UInt8()).cast(pl.UInt32))
                columns[name] = column if failed is None else column.set(failed, None)
            else:
                columns[name] = self._or_null(results, name, type_of(name))
        return columns

    def _from_cells(self, names: list[str]) -> dict[str, pl.Series]:
        guide = self._guide
        positions = {name: int(name.partition(".")[2]) for name in names if name.startswith((KEPT, CELL))}
        if "description" in names and guide.description is not None:
            positions["description"] = guide.description
        with_ids = not set(IDS).isdisjoint(names)
        ids = [guide.columns[name] for name in IDS if with_ids and name in guide.columns]
        cells = self._cells([*positions.values(), *ids])
        columns = {"line": cells[LINE]} | (read_ids(cells, guide) if with_ids else {})
        columns = {name: column for name, column in columns.items() if name in names}
        for name, position in positions.items():
            found = Cells.of(cells, position)
            columns |= _typed(found if name.startswith(CELL) else as_typed(found, guide.kind), name)
        return columns

    def _from_format_one(self, names: list[str]) -> dict[str, pl.Series]:
        results = self._results(names)
        columns: dict[str, pl.Series] = {}
        failed = self._stored(FAILED_CELLS) if any(name.startswith(CELL) for name in names) else None
        cells = format_one.failed_cells(unpack(failed), self.rows) if failed else self.rows.to_frame("row")
        for name in names:
            if name.startswith(CELL):
                columns |= _typed(Cells.of(cells, name.removeprefix(CELL)), name)
            elif name.startswith(KEPT):
                columns |= _typed(format_one.kept_cells(self._or_null(results, name, pl.String())), name)
            else:
                columns[name] = self._or_null(results, name, pl.UInt32() if name == "line" else pl.String())
        return columns

    def _with_cells(self, errors: pl.Series) -> pl.Series:
        """Add to each error the cell that it is about, and that cell's header where it is not the field's name."""
        guide = self._guide
        if errors.null_count() == len(errors):
            return pl.Series(dtype=pl.List(pl.Struct(_ERROR_WITH_CELL))).clear(len(errors))
        if not self._stored(CELLS):
            return format_one.typed_errors(errors)
        lines = errors.to_frame().with_row_index("place").drop_nulls().explode("errors").unnest("errors")
        if "wording" not in lines:  # format 2
            lines = lines.with_columns(wording=pl.lit(None, pl.String))
        cells = self._cells([guide.columns[field] for field in lines["field"].unique() if field in guide.columns])
        parts = []
        for (field,), part in lines.with_row_index("order").group_by("field"):
            position = guide.columns.get(str(field))
            about = _typed(Cells.of(cells, str(position)), "value")
            header = None if position is None or guide.labels[position] == field else guide.labels[position]
            cause = pl.when(code=UNREADABLE).then(cells[FAULT].gather(part["place"]))
            parts.append(
                part.with_columns(
                    pl.coalesce("message", cause),
                    *(column.gather(part["place"]) for column in (about["value"], about[type_column("value")])),
                    column=pl.lit(header, pl.String),
                )
            )
        return errors_by_row(pl.concat(parts).sort("order").drop("order"), len(errors))

    def _results(self, names: Iterable[str]) -> pl.DataFrame:
        stored = self._stored(RESULTS)
        return self._decoded(stored, names) if stored else unsolved_results(len(self.rows), *self._unsolved)

    def _cells(self, positions: Sequence[int] | None = None) -> pl.DataFrame:
        """Return the cells of the file's columns at these positions, or of all its columns."""
        stored = self._stored(CELLS) or b""
        if positions is None:
            return in_current_format(self._own_rows(unpack(stored)))
        names = (name(str(position)) for position in positions for name in (str, type_column, format_column))
        return in_current_format(self._decoded(stored, [*names, FAULT, LINE]))

    def _forecast(self) -> pl.DataFrame | None:
        stored = self._stored(FORECAST)
        return self._own_rows(unpack(stored)) if stored else None

    def _decoded(self, packed: bytes, names: Iterable[str]) -> pl.DataFrame:
        """Decode only those of these columns that the stored table has."""
        wanted = set(names)
        present = [name for name in pl.read_parquet_schema(packed) if name in wanted]
        return self._own_rows(pl.read_parquet(packed, columns=present)) if present else pl.DataFrame()

    def _own_rows(self, frame: pl.DataFrame) -> pl.DataFrame:
        return frame if len(self.rows) == self._count else frame[self.rows - self._first_row]

    def _repeated(self, text: str) -> pl.Series:
        return pl.Series([text]).new_from_index(0, len(self.rows))

    def _or_null(self, frame: pl.DataFrame | None, name: str, kind: pl.DataType) -> pl.Series:
        """Return a column of the frame, or nulls of this type if it has no such column."""
        return frame[name] if frame is not None and name in frame else pl.Series(name, dtype=kind).clear(len(self.rows))


def _typed(cells: Cells, name: str) -> dict[str, pl.Series]:
    """Return the cells with a type and a format column even if those are empty, so that all chunks are alike."""
    types = pl.Series(dtype=pl.UInt8).clear(len(cells)) if cells.types is None else cells.types
    formats = cells.text.clear(len(cells)) if cells.formats is None else cells.formats.cast(pl.String)
    return Cells(cells.text, types, formats).columns(name)
