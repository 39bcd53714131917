"""Jobs, parts and leases: the only code that knows Redis keys."""
