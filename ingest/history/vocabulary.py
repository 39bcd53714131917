"""Old names."""

from orderpoint.ingest.history.layout import header_names

TOTAL = header_names.TOTAL_LABEL  # RENAMED
