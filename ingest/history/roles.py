"""Old names."""

from orderpoint.ingest.history.layout import first_rows

FirstRows = first_rows.FirstRows  # RENAMED
