"""Old names."""

from orderpoint.ingest.history.layout import result

SHAPES = result.SHAPES  # RENAMED
