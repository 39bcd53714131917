"""Old names."""

from orderpoint.ingest.history.layout.header_names import first_named


def variant_columns(headers: list[str]) -> list[int]:  # RENAMED: first_named("variant", headers) is a position or None
    return [] if (position := first_named("variant", headers)) is None else [position]
