"""The table of items that a plan solves: the items file, with what the history adds to it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import polars as pl

from orderpoint.ingest.catalogue.guide import ReadingGuide
from orderpoint.ingest.catalogue.items import IDS
from orderpoint.ingest.catalogue.options import Options
from orderpoint.ingest.catalogue.scan import Survey
from orderpoint.ingest.columns.headers import recognise
from orderpoint.ingest.columns.mapping import ColumnMap, candidate_columns, find_column, labels
from orderpoint.ingest.dates.period_headers import period_families
from orderpoint.ingest.history import vocabulary
from orderpoint.ingest.history.coded import folded
from orderpoint.ingest.history.demand import ids_of
from orderpoint.ingest.history.questions import ask
from orderpoint.ingest.history.reader import SalesHistory
from orderpoint.ingest.history.roles import FirstRows
from orderpoint.ingest.history.shapes import ACROSS, DOWN, LINES, HistoryLayout
from orderpoint.ingest.history.variants import variant_columns
from orderpoint.ingest.plan.matching import match, warn_of_near_twins, without_names
from orderpoint.messages.message import listed
from orderpoint.schemas.fields import DEMAND, FIELDS, LEAD_TIME
from orderpoint.tables.cells import FAULT, LINE, Cells
from orderpoint.tables.refusals import Need, no_rows, too_large
from orderpoint.tables.table import Table

FORECAST_FIELDS = ("annual_demand", "annual_demand_std")
_ALL_TERMS = (*FORECAST_FIELDS, "order_cost", "holding_cost", "lead_time_days", "target_fill_rate")


@dataclass
class ItemsFile:
    table: Table
    cells: pl.DataFrame
    ids: dict[str, int]  # the positions of sku, and perhaps location


def read_items_file(table: Table, options: Options, max_rows: int) -> ItemsFile:
    # What the file lacks is judged later, since the history may have it.
    known = {
        field: name
        for field, name in options.columns.items()
        if field in IDS or not name or find_column(name, table.headers) is not None
    }
    frames, rows = [], 0
    for frame in Survey(
        table, replace(options, columns=known, keep=[], defaults={}, catalogue_target=None), _ALL_TERMS
    ).frames():
        frames.append(frame)
        if (rows := rows + len(frame)) > max_rows:
            raise too_large(f"{max_rows:,} rows")
    if not rows:
        raise no_rows()
    cells, candidates = pl.concat(frames, how="diagonal"), candidate_columns(table.headers, options)
    if "sku" not in candidates:
        first = FirstRows(table.headers, cells)
        at = min(range(len(table.headers)), key=first.repeats)
        name, values = labels(table.headers)[at], first.values(at)[:3]
        message = f"No column is known to name the item, as the history does. Is it {name}, with {listed(values)}?"
        raise ask("missing_columns", [Need("sku", message, name, values, f"column.sku={name}")])
    positions = {field: candidates[field][0] for field in IDS if field in candidates}
    is_total = folded(Cells.of(cells, positions["sku"]).text).str.contains(f"^(?:{vocabulary.TOTAL})$")
    fault = pl.when(is_total).then(pl.lit("The row looks like a total, not an item."))
    return ItemsFile(table, cells.with_columns(pl.col(FAULT).fill_null(fault)), positions)


class _InMemory(Table):
    def __init__(self, like: Table, headers: list[str], cells: pl.DataFrame) -> None:
        vars(self).update({name: getattr(like, name) for name in ("kind", "delimiter", "encoding", "sheet")})
        self.headers, self.above, self.warnings, self._cells = headers, [], {}, cells

    def frames(self) -> Iterator[pl.DataFrame]:
        yield self._cells


class ItemRows:
    """Its columns are those of the items file, then any id that it lacks, then those carried over from the history."""

    def __init__(self, layout: HistoryLayout, history: Table, items: ItemsFile | None, options: Options) -> None:
        self._layout, self._items, self._like = layout, items, items.table if items else history
        self._headers, self._ids = (list(items.table.headers), dict(items.ids)) if items else ([], {})
        for field in IDS:
            if field not in self._ids and (field == "sku" or field in layout.columns):
                self._ids[field] = len(self._headers)
                self._headers.append(layout.headers[layout.columns[field]] if field in layout.columns else field)
        self.carried = {at: len(self._headers) + place for place, at in enumerate(self._to_carry(options))}
        self._headers += [layout.headers[at] for at in self.carried]
        names = labels(self._headers)
        named = {field: names[self._ids[field]] if field in self._ids else "" for field in IDS}
        self._options = replace(options, columns=options.columns | named)

    def _to_carry(self, options: Options) -> list[int]:
        layout, listed_headers = self._layout, self._items.table.headers if self._items else []
        if layout.shape == DOWN:
            return []
        periods = [at for family in period_families(layout.headers).values() for at in family]
        ids = [at for role, at in layout.columns.items() if role in IDS]
        taken = {*ids, *periods} if layout.shape == ACROSS else set(layout.columns.values())
        free = [at for at in range(len(layout.headers)) if at not in taken]
        if layout.shape == ACROSS and not self._items:
            return free
        asked = [*options.columns.values(), *options.keep, *(name for text in options.keep for name in text.split(","))]
        lacking = (name.strip() for name in asked if name and find_column(name.strip(), listed_headers) is None)
        named = {find_column(name, layout.headers) for name in lacking}
        if not self._items:
            named.add(ColumnMap(layout.headers, replace(options, columns=layout.ids, keep=[])).description)
        given = {*candidate_columns(listed_headers, options), *options.columns, *IDS}

        def gives_a_field(header: str) -> bool:
            found = recognise(header)
            if (
                found is None
                or found.field not in FIELDS
                or found.field in given
                or (found.field in LEAD_TIME and given & {*LEAD_TIME})
            ):
                return False
            # On an order line, Price and Cost are that sale's. Only a field's own name, or a lead time, is the item's.
            return layout.shape == ACROSS or found.rank == 0 or found.field in LEAD_TIME

        return [at for at in free if at in named or gives_a_field(layout.headers[at])]

    def columns_passed_over(self, guide: ReadingGuide) -> Iterator[str]:
        """A sentence for each of the lines' columns that could give a field which no row has."""
        layout = self._layout
        for at, name in enumerate(labels(layout.headers) if layout.shape == LINES else ()):
            found = None if at in {*self.carried, *layout.columns.values()} else recognise(name)
            if found and found.field in FIELDS.keys() - {*guide.columns, *guide.defaults, *IDS, *DEMAND}:
                yield (
                    f"The history's column {name} is not used, since it may be of the line and not of the item. "
                    f"For each item's latest value, send column.{found.field}={name}"
                )

    def survey(self, cells: pl.DataFrame) -> Survey:
        return Survey(_InMemory(self._like, self._headers, cells), self._options, FORECAST_FIELDS)

    def check(self, first: pl.DataFrame) -> None:
        """Refuses a missing field from the history's first rows, before the rest are read."""
        cells = self._items.cells[:100] if self._items else first.select(FAULT, LINE)[:100]
        moved = {to: at for at, to in self.carried.items()}
        moved |= {
            to: self._layout.columns[field]
            for field, to in self._ids.items()
            if not self._items and field in self._layout.columns
        }
        rows = min(len(cells), len(first))
        for to, at in moved.items():
            cells = cells[:rows].with_columns(Cells.of(first[:rows], at).columns(to).values())
        list(self.survey(cells).frames())

    def join(self, read: SalesHistory) -> tuple[pl.DataFrame, pl.DataFrame, list[dict[str, str]]]:
        """The cells of each row; and its ids, its `item` in the history, its `fault`, and whether it is `listed`."""
        history = read.demand.items.with_columns(sku=without_names(read.demand.items["sku"]))
        warnings: list[dict[str, str]] = []
        if self._items:
            rows = match(self._listed_ids(self._items), history, "location" in self._layout.columns, warnings)
            cells = self._items.cells.select(pl.all().gather(rows["row"]))
        else:
            warn_of_near_twins(history, warnings)
            item = pl.int_range(len(history), dtype=pl.UInt32, eager=True)
            rows = pl.DataFrame({"row": item, "item": item}).with_columns(fault=pl.lit(0, pl.UInt8))
            cells = history.select(pl.col("line").alias(LINE), pl.lit(None, pl.String).alias(FAULT))
        known = history.select(pl.col(*IDS, "has_history").gather(rows["item"]))
        for field, position in self._ids.items():
            own = Cells.of(cells, position)
            lacking = ids_of(own, self._like.kind) == ""
            text = known[field].replace("", None).zip_with(lacking, own.text)
            cells = cells.with_columns(text.alias(str(position)))
        for at, to in self.carried.items():
            cells = cells.with_columns(read.latest_cells(at, rows["item"]).columns(to).values())
        rows = rows.with_columns(*known, listed=pl.col("row").is_not_null())
        return cells, rows.with_columns(pl.col("has_history").fill_null(False)).drop("row"), warnings

    def _listed_ids(self, items: ItemsFile) -> pl.DataFrame:
        sku, location = (ids_of(Cells.of(items.cells, items.ids.get(field, -1)), items.table.kind) for field in IDS)
        variant = Cells.of(items.cells, next(iter(variant_columns(items.table.headers)), -1)).text
        return pl.DataFrame({"sku": without_names(sku), "location": location, "variant": folded(variant)})
