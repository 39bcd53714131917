"""Tools with no inventory in them: records of parallel arrays, rounding and root finding."""
