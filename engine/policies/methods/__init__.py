"""The solvers. Each takes a `ConstrainedModel`, and returns the Q and r of each of its items, in units.

A user chooses among the thesis's four methods:

- `analytic` solves the conditions for a minimum, which are in `stationary`.
- `graphical` interpolates in the dimensionless `curves`.
- `approximation` uses Herron's and Hunt's formulas.
- `pattern_search` finds the optimum of any item. Start there, because it solves most real items.

`pattern_search` hands each item to one of these:

- `descent` is Newton's method, for a cost that is known to have one minimum, or two under periodic review.
- `cycle_service` is a short branch and bound, for a cycle-service target under periodic review.
- `branch_and_bound` searches all Q for any item, with `reorder_point` finding the best r for each.
- `hooke_jeeves` is the thesis's local search, which refines the answer.

These solvers may overflow in values that they then discard, so `solve` calls them under `np.errstate(all="ignore")`.
docs/methods.md compares their accuracy, and the docstring of `engine.policies` lists the symbols.
"""
