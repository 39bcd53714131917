"""The rules about demand: its rate, its distribution, and its spread over the lead time and between reviews."""

import numpy as np

from orderpoint.engine.distributions import DISTRIBUTIONS, OVER_ANY_SPAN
from orderpoint.engine.items import DAYS_A_YEAR
from orderpoint.schemas.checking import (
    BAD,
    NAN,
    Check,
    Column,
    anywhere,
    given,
    larger,
    nearest_whole,
    no,
    or_else,
    root,
    usable,
    where,
)
from orderpoint.schemas.fields import (
    DAYS_IN,
    DAYS_IN_UNIT,
    DEMAND,
    DEMAND_STD,
    FIELDS,
    LEAD_TIME,
    LEAD_TIME_STD,
    REVIEW,
    SHAPE,
)

_POSITION = {name: float(position) for position, name in enumerate(FIELDS["distribution"].choices)}
_TRAITS = {part: tuple(part in kind.needs for kind in DISTRIBUTIONS.values()) for part in SHAPE}
_TRAITS["counts"] = tuple(kind.counts for kind in DISTRIBUTIONS.values())
_TRAITS["any_span"] = tuple(name in OVER_ANY_SPAN for name in DISTRIBUTIONS)
_PER_YEAR = dict(zip(DEMAND, (DAYS_A_YEAR / days for days in DAYS_IN.values()), strict=True))
_STD_PER_DAY = dict(zip(DEMAND_STD, (days**-0.5 for days in DAYS_IN.values()), strict=True))
_LEAD_DAYS, _LEAD_STD_DAYS, _REVIEW_DAYS = (
    dict(zip(names, DAYS_IN_UNIT.values(), strict=True)) for names in (LEAD_TIME, LEAD_TIME_STD, REVIEW)
)

# Under this many units at risk, one unit is a large part of the safety stock, so auto counts them.
_SLOW_MOVER = 20
# Up to this ratio of deviation to mean, a gamma is nearly symmetrical, so auto takes the normal.
_STEADY = 0.2
# A variance must be this many times the mean for auto to call it more than a Poisson's.
_OVERDISPERSED = 1 + 1e-6
_SHORTEST_REVIEW_DAYS = 1 / (24 * 60)


def annual_demand(check: Check) -> Column:
    demand = check.one_of(_PER_YEAR)
    check.require(demand, "annual_demand", f"Give one of {', '.join(DEMAND)}.")
    return demand


def _without_noise(value: Column) -> Column:
    """40 a week for 14 days is 80, not 79.99999999999999."""
    nearest = nearest_whole(value)
    return where(abs(value - nearest) < 1e-15 * value, nearest, value)


class DemandRules:
    """Checks the fields that describe demand. `columns` holds the engine's columns for it."""

    def __init__(self, check: Check, annual: Column) -> None:
        self._check, self.annual = check, annual
        self._direct = {part: check.get(name) for part, name in SHAPE.items()}
        asked = check.get("distribution")
        self.kind_known, self.auto = asked != BAD, asked == _POSITION["auto"]
        self._take_kind(where(usable(asked) & no(self.auto), asked, _POSITION["normal"]))
        # With no deviation, auto takes whole units to sell one at a time, at random.
        self._whole_auto = self.auto & (check.get("whole_units") != 0)

        self._work_out_moments()
        self._require_parts()
        if anywhere(self.auto):
            self._choose()
        self._refuse_impossible()
        if anywhere(self.reviewed):
            self._check_review()
        self._warn_of_unused()
        self.counts = self._trait("counts")

        low, high, bounded = self._direct["minimum"], self._direct["maximum"], self._needs["minimum"]
        self.columns = self._direct | {
            "annual_demand": annual,
            "distribution": self._kind,
            "constant": where(bounded, low == high, where(self._needs["std"], self._std == 0, self._mean == 0)),
            "mean": where(bounded, low, self._mean),
            "std": self._std,
            "review_years": self._review_days / DAYS_A_YEAR,
            "review_std": root(self._review_variance),
        }

    def _trait(self, name: str) -> Column:
        if isinstance(self._kind, np.ndarray):
            return np.array(_TRAITS[name])[self._kind.astype(int)]
        return _TRAITS[name][int(self._kind)]

    def _take_kind(self, kind: Column) -> None:
        self._kind = kind
        self._needs = {part: self._trait(part) & self.kind_known for part in SHAPE}

    def _is(self, name: str) -> Column:
        return self._kind == _POSITION[name]

    def _work_out_moments(self) -> None:
        """μ = d·T and σ² = T·σd² + d²·σT², for daily demand d and T days, unless they are given."""
        check, mean, std = self._check, self._direct["mean"], self._direct["std"]
        daily, daily_std = self.annual / DAYS_A_YEAR, check.one_of(_STD_PER_DAY)
        days, days_std = check.one_of(_LEAD_DAYS), check.one_of(_LEAD_STD_DAYS)
        self._has_mean, self._has_daily_std = given(mean) | given(days), given(daily_std)
        self._has_std = given(std) | given(daily_std) | given(days_std)
        self._assumed = self._whole_auto & no(given(std) | given(daily_std))

        self._mean = or_else(mean, _without_noise(daily * days))
        days_of_demand = self._mean / where(daily > 0, daily, NAN)
        by_demand = where(self._assumed, root(daily), or_else(daily_std, 0.0))
        by_lead_time = daily * or_else(days_std, 0.0)
        self._std = or_else(
            std, root(or_else(days, days_of_demand) * by_demand * by_demand + by_lead_time * by_lead_time)
        )

        self._review_days = or_else(check.one_of(_REVIEW_DAYS), 0.0)
        self.reviewed = self._review_days > 0
        self.at_risk, self._review_variance = self._mean, 0.0  # the mean demand over L + R, and the variance over R
        if anywhere(self.reviewed):
            # A deviation for the lead time alone stands for one by the day, once the lead time's own is taken out.
            implied = larger(std * std - by_lead_time * by_lead_time, 0.0) / where(self._mean > 0, days_of_demand, NAN)
            daily_variance = where(given(daily_std), by_demand * by_demand, or_else(implied, by_demand * by_demand))
            self.at_risk = self._mean + daily * self._review_days
            self._review_variance = daily_variance * self._review_days

    def _require_parts(self) -> None:
        check = self._check
        message = "Give lead_time_demand_mean, or a lead time such as lead_time_days."
        check.refuse(self._needs["mean"] & no(self._has_mean), [SHAPE["mean"]], "required", message)
        message = (
            "This distribution needs a deviation: give lead_time_demand_std, one such as daily_demand_std, "
            "or lead_time_std_days. Send 0 if demand does not vary."
        )
        check.refuse(self._needs["std"] & no(self._has_std | self._whole_auto), [SHAPE["std"]], "required", message)
        for part in ("minimum", "mode", "maximum"):
            check.require(self._direct[part], SHAPE[part], "This distribution needs it.", self._needs[part])
        has_mode = self._needs["mode"]
        for lower, upper, applies in (
            ("minimum", "mode", has_mode),
            ("mode", "maximum", has_mode),
            ("minimum", "maximum", self._needs["minimum"] & no(has_mode & usable(self._direct["mode"]))),
        ):
            crossed = applies & usable(self._direct[lower]) & (self._direct[lower] > self._direct[upper])
            check.refuse(
                crossed, [SHAPE[lower], SHAPE[upper]], "conflict", f"The {lower} must not be above the {upper}."
            )

    def _choose(self) -> None:
        """The distribution for each row that asks for auto, by the demand over the lead time and the review."""
        mean, variance = self.at_risk, self._std * self._std + self._review_variance
        # Only a normal can vary about a mean of 0, or a count be steady.
        only_normal = ((self._mean == 0) & (self._std > 0)) | ((mean > 0) & (variance == 0))
        slow = no(mean >= _SLOW_MOVER)
        counted = self._whole_auto & (slow | self._assumed) & no(only_normal)
        lumpy = variance > mean * _OVERDISPERSED
        skewed = (variance > _STEADY * _STEADY * mean * mean) & no(only_normal)
        count = where(lumpy, _POSITION["negative_binomial"], _POSITION["poisson"])
        continuous = where(skewed, _POSITION["gamma"], _POSITION["normal"])
        self._take_kind(where(self.auto, where(counted, count, continuous), self._kind))
        # The review's share may be what makes it lumpy, and the lead time's must be so too.
        self._std = where(counted & lumpy, larger(self._std, root(self._mean * _OVERDISPERSED)), self._std)
        self._check.warn(self._assumed & no(slow), "deviation_assumed")

    def _refuse_impossible(self) -> None:
        check, mean, std = self._check, self._mean, self._std
        message = "An item with no demand cannot have demand in its lead time. Correct one of the two."
        for part in ("mean", "maximum"):
            stated = self._needs[part] & (self._direct[part] > 0) & usable(self._direct[part])
            if anywhere(contradicted := stated & (self.annual == 0)):
                for name in DEMAND:
                    check.refuse(contradicted & (check.get(name) == 0), [name, SHAPE[part]], "conflict", message)

        moving = (self.annual > 0) & usable(self.annual) & usable(mean) & usable(std)
        message = "This distribution cannot have a deviation with a mean of 0."
        positive = self._is("gamma") | self._is("negative_binomial")
        check.refuse(moving & positive & (mean == 0) & (std > 0), [SHAPE["mean"]], "conflict", message)
        too_steady = (mean > 0) & (std * std <= mean * (1 + 1e-12))
        too_steady = too_steady | ((mean == 0) & self.reviewed & (self._review_variance <= self.at_risk))
        message = "A negative binomial needs a variance above its mean. Send distribution poisson instead."
        rows = moving & self._is("negative_binomial") & too_steady
        check.refuse(rows, ["distribution", SHAPE["std"]], "conflict", message)

    def _check_review(self) -> None:
        check = self._check
        for name in REVIEW:
            rows = self.reviewed & given(check.get(name)) & usable(self._review_days)
            message = f"Periodic review takes distribution auto, {', '.join(OVER_ANY_SPAN)}."
            check.refuse(rows & no(self._trait("any_span")), ["distribution", name], "conflict", message)
            message = "Must be at least a minute. Send 0 if stock is watched all the time."
            check.refuse(rows & (self._review_days < _SHORTEST_REVIEW_DAYS), [name], "out_of_range", message)
        unknown = (self._mean == 0) & (self.annual > 0) & given(self._direct["std"]) & no(self._has_daily_std)
        message = "With no lead time, a review needs a deviation by the period, such as daily_demand_std."
        check.refuse(self.reviewed & unknown & self._needs["std"], ["daily_demand_std"], "required", message)

    def _warn_of_unused(self) -> None:
        direct, bounded = self._direct, self._needs["minimum"]
        spare = (given(direct["mean"]) & bounded) | (given(direct["mode"]) & no(self._needs["mode"]))
        spare = spare | ((given(direct["minimum"]) | given(direct["maximum"])) & no(bounded))
        self._check.warn(spare, "parameters_ignored")
        self._check.warn(self._has_std & no(self._needs["std"] | self.auto), "deviation_ignored")
