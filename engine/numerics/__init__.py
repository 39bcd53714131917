"""Numerical tools that know nothing of inventory.

- `arrays` has the array types, rounding that forgives floating-point error, and `Rows`, the base of every record of
  parallel arrays. Start there, because the whole engine uses it.
- `root_finding` solves one equation for each row, for all rows at once.
"""
