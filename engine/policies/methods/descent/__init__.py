"""A quick search for most real items, whose cost has one local minimum, or two under periodic review.

Start at `search.descend`. It calls `newton` to find the best policy as if Q and r were continuous, and then `lattice`
to find the best one near it in whole units or packs. Both use the `derivatives` of the cost.
"""
