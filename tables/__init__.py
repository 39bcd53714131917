"""Tables: from bytes to typed cells, and back. Nothing here knows of stock."""
