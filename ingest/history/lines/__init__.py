"""Step 2: reads every line of a history into memory, and selects those that are demand.

A line here is any row of the file, in all three shapes.

- `gathering` reads the columns that matter into `Lines`, which never changes.
- `account` has `LineAccount`, the record of which lines were left out or refused and of the warnings. It is the only
  thing that the steps change.
- `totals` leaves out the rows and columns that add up others.
- `filters` applies the sender's filters, and leaves out cancelled lines.
- `ledgers` asks about a stock ledger that holds more than sales.
"""
