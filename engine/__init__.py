"""The mathematics of inventory planning, on NumPy arrays. It reads no files and imports only NumPy and SciPy.

Everything works on many items at once: an array has one value for each item, and an item's position is its *row*.
An array described as "origins by items", for example, has the shape (number of origins, number of items).

- `items` is the input of the solver, and `histories` is the input of forecasting and simulation.
- `stockouts` lists the kinds of stockout cost, and `warnings` lists what an answer can warn of.
- `policies` finds each item's order quantity Q and reorder point r. Start at `policies.solve.solve`.
- `distributions` describes demand during the lead time, and its loss functions.
- `forecasting` estimates demand from sales histories.
- `simulation` orders by a policy against past sales, to show the service that it would have given.
- `numerics` has the array tools and the root finder that the others share.

docs/model.md states the model and its assumptions, and docs/methods.md compares the ways to solve it.
"""
