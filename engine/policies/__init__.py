"""Finds each item's (Q, r) policy: when the inventory position is at or below the reorder point r, order Q units.

Start at `solve.solve`, which takes these steps:

1. `cases` groups the items that can be solved by the same formulas.
2. `constrained_model` states a group's problem: minimise the annual cost of `costs`, within `order_limits` and the
   service targets. Stock and service come from `position_averages`, or from `review` under periodic review.
3. One of the `methods` finds Q and r. With quantity discounts, `price_breaks` runs it once for each price.
4. `evaluation` gives the policy's costs, service and stock, and `warning_rules` adds warnings. `no_answer` lists the
   reasons that an item may get no policy.

`catalogue_target` and `exchange_curve` call `solve` for a whole catalogue, and `totals` adds up its answers.
`comparison` and `cost_curve` explain the answer for one item.

The symbols are those of docs/model.md:

    Q, r   order quantity and reorder point, in units
    λ      demand, in units a year
    A      the cost of placing one order
    h      the cost of holding one unit for a year
    V, W   the cost of each stockout occasion, and of each unit short
    K      the annual cost of ordering, holding and stockouts
    X      lead-time demand, in units, with mean μ and standard deviation σ
    S(r)   P(X > r)
    n(r)   the loss function E[(X − r)⁺]; n₂ is the second-order loss function
    Δn     (n(r) − n(r + Q))/Q, and likewise ΔS and Δn₂
    Qw     the economic order quantity (EOQ), or Wilson's quantity, √(2Aλ/h)
    L, R   the lead time and the review period, in years

The *floor* is the lowest r that an item allows. The *shortfall* is 1 − the fill rate. `discrete` is true for a discrete
distribution, whereas `whole` says that Q and r must be whole numbers, as they may be with any distribution. *The
thesis* is K. G. Puranmalka, "An Evaluation of Alternative Approaches for the Computation of Order Quantities and
Reorder Points" (Oregon State University, 1971), and numbers of chapters, equations and tables refer to it.
"""
