"""The solvers. Each takes a `ConstrainedModel`, and returns the Q and r of each of its items, in units.

A user chooses among the thesis's four methods:

- `analytic` solves the conditions for a minimum, which are in `stationary`.
- `graphical` interpolates in the dimensionless `curves`.
- `approximation` uses Herron's and Hunt's formulas.
- `pattern_search` finds the optimum of any item. Start there, because it solves most real items.

`pattern_search` hands each item to one of these:

- `descent` is Newton's method, for a cost that is known to have one minimum, or two under periodic review.
- `cycle_service` is a short branch and bound, for a cycle-service target under periodic review.
- `general_search` takes every other item, and any on which those two fail. It uses `analytic` where that applies, and
  otherwise `branch_and_bound`, which searches all Q while `reorder_point` finds the best r for each. Under continuous
  review it then refines the answer by `hooke_jeeves`, the thesis's local search.

With whole units and a service target, the cost is a sawtooth in Q: it drops each time that Q is large enough for r to
be one lower. A *tooth* is the range of Q between two such drops.

These solvers may overflow in values that they then discard, so `solve` calls them under `np.errstate(all="ignore")`.
docs/methods.md compares their accuracy, and the docstring of `engine.policies` lists the symbols.
"""
