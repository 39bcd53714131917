"""The output of a simulation: what happened to each item's stock."""

from dataclasses import dataclass

import numpy as np

from orderpoint.engine.numerics.arrays import Floats, Mask


@dataclass(frozen=True)
class SimulatedStock:
    """The fields are steps by items. The properties sum them up as periods by items. Quantities are in units."""

    steps_per_period: int
    step_demand: Floats
    net_stock: Floats  # on hand less backorders, after the step's arrivals and before its demand
    ordered: Mask  # an order was placed in this step
    arrived: Mask  # an order arrived in this step
    warmed_up: Mask  # the item's first order could have arrived, so its service no longer rests on the opening stock

    @property
    def demand(self) -> Floats:
        return self._by_period(self.step_demand)

    @property
    def units_short(self) -> Floats:
        """The demand that was not served from stock at once."""
        return self._by_period(self.step_demand - self._served)

    @property
    def on_hand(self) -> Floats:
        """The mean stock on hand."""
        return self._by_period(np.maximum(self.net_stock, 0) - self._served / 2) / self.steps_per_period

    @property
    def backorders(self) -> Floats:
        """The mean number of units that customers are waiting for."""
        waiting = np.maximum(-self.net_stock, 0) + (self.step_demand - self._served) / 2
        return self._by_period(waiting) / self.steps_per_period

    @property
    def time_out_of_stock(self) -> Floats:
        """The share of the period without stock. A step in which stock runs out counts as half."""
        at_start, at_end = self.net_stock <= 0, self.net_stock <= self.step_demand
        return self._by_period(1.0 * at_start + at_end) / 2 / self.steps_per_period

    @property
    def stockouts(self) -> Floats:
        """The number of times that a shortage began."""
        return self._by_period((self.net_stock >= 0) & (self.net_stock < self.step_demand))

    @property
    def orders(self) -> Floats:
        return self._by_period(self.ordered)

    @property
    def arrivals(self) -> Floats:
        return self._by_period(self.arrived)

    @property
    def late_arrivals(self) -> Floats:
        """The number of orders that arrived after stock had run out."""
        return self._by_period(self.arrived & np.roll(self.net_stock < self.step_demand, 1, axis=0))

    @property
    def counted(self) -> Floats:
        """1 for a period that lies wholly after the warm-up, and 0 for one that results should leave out."""
        return self._by_period(self.warmed_up) // self.steps_per_period

    @property
    def _served(self) -> Floats:
        return np.asarray(np.clip(self.net_stock, 0, self.step_demand))

    def _by_period(self, by_step: Floats | Mask) -> Floats:
        return np.asarray(by_step.reshape(-1, self.steps_per_period, by_step.shape[1]).sum(axis=1, dtype=float))
