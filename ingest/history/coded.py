"""Old names."""

from orderpoint.ingest.history import encoded

folded = encoded.normalized  # RENAMED
