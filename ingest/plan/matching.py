"""Which of the history's items belongs to which row of the items file."""

import polars as pl

from orderpoint.messages.errors import Fault
from orderpoint.messages.message import counted, listed

# Stored by position, after 0 for none.
ROW_FAULTS = (
    Fault("sku", "conflict", "An earlier row has the same SKU and location, and its demand. Remove one of them."),
    Fault(
        "location",
        "conflict",
        "The SKU has rows for several locations, and the history has none. Send history.location.",
    ),
    Fault(
        "sku",
        "conflict",
        "The SKU has rows for several variants, whose demand is not told apart. Give each variant its own SKU in "
        "both files, or plan one variant at a time.",
    ),
)
_REPEATED, _WHICH_LOCATION, _WHICH_VARIANT = 1, 2, 3
_KEY = ["sku", "location"]


def without_names(skus: pl.Series) -> pl.Series:
    """Odoo writes a product as [CODE] Name. Words in brackets that several products share are no code."""
    ids = pl.DataFrame({"sku": skus, "code": skus.str.extract(r"^\[([^\]]+)\] \S")})
    if ids["code"].null_count() == len(ids):
        return skus
    is_code = pl.col("code").is_not_null() & (pl.col("sku").n_unique().over("code") == 1)
    is_free = ~pl.col("code").is_in(pl.col("sku").implode())
    return ids.select(pl.when(is_code & is_free).then("code").otherwise("sku")).to_series()


def match(
    listed_items: pl.DataFrame, history: pl.DataFrame, has_locations: bool, warnings: list[dict[str, str]]
) -> pl.DataFrame:
    """The plan's rows: each with its `row` in the items file, its `item` in the history, and its `fault`.

    Both frames have a sku and a location, which is "" where there is none. The items file's has a variant too.
    """
    repeated = ~pl.struct(_KEY).is_first_distinct() & (pl.col("sku") != "")
    rows = listed_items.with_row_index("row").with_columns(fault=repeated.cast(pl.UInt8) * _REPEATED)
    history, open_rows = history.select(_KEY).with_row_index("item"), rows.filter(pl.col("fault") == 0)
    if rows["variant"].n_unique() > 1:
        of_variants = (pl.col("variant").n_unique().over(_KEY) > 1) & (pl.col("sku") != "")
        rows = rows.with_columns(fault=pl.when(of_variants).then(pl.lit(_WHICH_VARIANT, pl.UInt8)).otherwise("fault"))
    pairs = history.join(open_rows, on=_KEY).select("row", "item")
    rest = history.join(pairs, on="item", how="anti")
    if has_locations:
        # A row with no location holds for each location that has no row of its own.
        more = rest.join(open_rows.filter(pl.col("location") == ""), on="sku")
    else:
        more = rest.join(open_rows, on="sku")
        in_doubt = pl.col("row").is_in(more.filter(pl.col("item").is_duplicated())["row"].implode())
        rows = rows.with_columns(fault=pl.when(in_doubt).then(pl.lit(_WHICH_LOCATION, pl.UInt8)).otherwise("fault"))
    pairs = pl.concat([pairs, more.select("row", "item")])
    unlisted = history.join(pairs, on="item", how="anti").sort("item")
    rows = rows.join(pairs, on="row", how="left").sort("row", "item")
    rows = rows.with_columns(item=pl.when(pl.col("fault") == 0).then("item"))
    _account_for(rows.filter(pl.col("item").is_null() & (pl.col("fault") == 0)), unlisted, warnings)
    if count := rows.filter(pl.col("row").is_duplicated())["row"].n_unique():
        message = (
            f"With no location of their own, {counted(count, 'row')} of the items file held for several locations."
        )
        warnings.append(
            {
                "code": "items_at_several_locations",
                "message": f"{message} To add the locations up, send history.location=",
            }
        )
    return pl.concat([rows, unlisted.with_columns(fault=pl.lit(0, pl.UInt8))], how="diagonal").select(
        "row", "item", "fault"
    )


def _names(items: pl.DataFrame) -> list[str]:
    return [f"{sku} at {place}" if place else sku for sku, place in items.select(_KEY)[:5].rows()]


def _some(items: pl.DataFrame) -> str:
    return f"{counted(len(items), 'item')} ({listed(_names(items))}{', …' if len(items) > 5 else ''})"


def _loosely(column: str) -> pl.Expr:
    return pl.col(column).str.to_lowercase().str.replace(r"^0+(.)", "${1}").str.replace(r"\.0$", "")


def _account_for(without_history: pl.DataFrame, unlisted: pl.DataFrame, warnings: list[dict[str, str]]) -> None:
    if len(without_history):
        message = f"In the items file but not in the history: {_some(without_history)}."
        warnings.append(
            {"code": "items_without_history", "message": f"{message} Each has no demand, unless it gives its own."}
        )
    if len(unlisted):
        message = f"In the history but not in the items file: {_some(unlisted)}."
        warnings.append(
            {"code": "items_not_listed", "message": f"{message} They come last, and have only the defaults."}
        )
    ours, theirs = (side.select(*_KEY, loose=_loosely("sku")) for side in (without_history, unlisted))
    same_place = (_loosely("location") == _loosely("location_right")) | (pl.col("location") == "")
    alike = ours.join(theirs, on="loose", maintain_order="left").filter(same_place | (pl.col("location_right") == ""))
    if len(alike):
        others = _names(alike.select(sku="sku_right", location="location_right"))
        pairs = listed([f"{one} and {other}" for one, other in zip(_names(alike), others, strict=True)])
        message = f"Not joined, since they differ by case or leading zeros: {counted(len(alike), 'item')} ({pairs})."
        warnings.append({"code": "ids_nearly_match", "message": f"{message} If they are the same, write them alike."})


def warn_of_near_twins(history: pl.DataFrame, warnings: list[dict[str, str]]) -> None:
    twins = history.filter(pl.struct(_loosely("sku"), _loosely("location")).is_duplicated()).sort(
        _loosely("sku"), "sku"
    )
    if len(twins):
        message = f"Planned apart, though they differ only by case or leading zeros: {_some(twins)}."
        warnings.append({"code": "ids_nearly_match", "message": f"{message} If they are the same, write them alike."})
