"""The rules about demand: its rate, its distribution, and its variance over the lead time and the review period.

The protection interval is the lead time plus the review period. The rules are written as `checking.py` describes.
"""

import numpy as np

from orderpoint.engine.distributions import DISTRIBUTIONS, OVER_ANY_SPAN
from orderpoint.engine.items import DAYS_A_YEAR
from orderpoint.schemas.checking import (
    INVALID,
    NAN,
    PerItem,
    RuleChecker,
    any_item,
    is_given,
    is_valid,
    maximum,
    nearest_whole,
    not_,
    or_else,
    sqrt,
    where,
)
from orderpoint.schemas.fields import (
    DAYS_IN,
    DAYS_IN_UNIT,
    DEMAND,
    DEMAND_STD,
    FIELDS,
    LEAD_TIME,
    LEAD_TIME_DEMAND,
    LEAD_TIME_STD,
    REVIEW,
)

_POSITION = {name: float(position) for position, name in enumerate(FIELDS["distribution"].choices)}
# For each property, whether each distribution has it: that it needs a parameter (a key of LEAD_TIME_DEMAND), that it
# is discrete, or that it can describe the demand over any span of time, as periodic review requires.
_PROPERTIES = {name: tuple(name in kind.needs for kind in DISTRIBUTIONS.values()) for name in LEAD_TIME_DEMAND}
_PROPERTIES["discrete"] = tuple(kind.discrete for kind in DISTRIBUTIONS.values())
_PROPERTIES["any_span"] = tuple(name in OVER_ANY_SPAN for name in DISTRIBUTIONS)
# The factors that convert each alternative field to units a year, to a daily standard deviation, and to days.
_PER_YEAR = dict(zip(DEMAND, (DAYS_A_YEAR / days for days in DAYS_IN.values()), strict=True))
_STD_PER_DAY = dict(zip(DEMAND_STD, (days**-0.5 for days in DAYS_IN.values()), strict=True))
_LEAD_DAYS, _LEAD_STD_DAYS, _REVIEW_DAYS = (
    dict(zip(names, DAYS_IN_UNIT.values(), strict=True)) for names in (LEAD_TIME, LEAD_TIME_STD, REVIEW)
)

# With a mean demand below this over the protection interval, one unit is a large part of the safety stock, so auto
# chooses a discrete distribution.
_SLOW_MOVER_UNITS = 20
# Up to this coefficient of variation, a gamma is nearly symmetrical, so auto takes the normal.
_NORMAL_MAX_CV = 0.2
# A variance must be this many times the mean for auto to choose the negative binomial over the Poisson.
_OVERDISPERSED = 1 + 1e-6
_SHORTEST_REVIEW_DAYS = 1 / (24 * 60)


def annual_demand(check: RuleChecker) -> PerItem:
    """Return the mean demand in units a year, from whichever period's demand is given. One of them is required."""
    demand = check.one_of(_PER_YEAR)
    check.refuse(demand != demand, ["annual_demand"], "required", "demand_required", fields=DEMAND)
    return demand


def _without_rounding_error(value: PerItem) -> PerItem:
    """Round a value that is within floating-point error of a whole number.

    For example, 40 a week for 14 days is 80, not 79.99999999999999.
    """
    nearest = nearest_whole(value)
    return where(abs(value - nearest) < 1e-15 * value, nearest, value)


class DemandRules:
    """Checks the fields that describe demand, and derives the distribution of lead-time demand from them.

    Args:
        check: Holds the items' values, and receives the faults and warnings.
        annual: The mean demand, in units a year.

    Attributes:
        annual: The mean demand, in units a year.
        columns: The members of the engine's `Items` that describe demand.
        auto: Whether the item's `distribution` is auto, so that one is chosen for it.
        distribution_is_valid: False if the `distribution` field is faulty. Rules that depend on it are then skipped.
        is_discrete: Whether the distribution counts whole units.
        reviewed: Whether stock is reviewed periodically, rather than continuously.
        protection_mean: The mean demand over the protection interval, in units.
    """

    def __init__(self, check: RuleChecker, annual: PerItem) -> None:
        self._check, self.annual = check, annual
        self._parameters = {name: check.get(field) for name, field in LEAD_TIME_DEMAND.items()}
        requested = check.get("distribution")
        self.distribution_is_valid, self.auto = requested != INVALID, requested == _POSITION["auto"]
        self._set_distribution(where(is_valid(requested) & not_(self.auto), requested, _POSITION["normal"]))
        # If an item asks for auto in whole units and gives no standard deviation of demand, Poisson demand is assumed.
        self._auto_in_whole_units = self.auto & (check.get("whole_units") != 0)

        self._compute_moments()
        self._require_parameters()
        if any_item(self.auto):
            self._choose_distribution()
        self._refuse_impossible()
        if any_item(self.reviewed):
            self._check_review()
        self._warn_of_unused()
        self.is_discrete = self._distribution_property("discrete")

        low, high, bounded = self._parameters["minimum"], self._parameters["maximum"], self._needs["minimum"]
        self.columns = self._parameters | {
            "annual_demand": annual,
            "distribution": self._distribution,
            "constant": where(bounded, low == high, where(self._needs["std"], self._std == 0, self._mean == 0)),
            "mean": where(bounded, low, self._mean),
            "std": self._std,
            "review_years": self._review_days / DAYS_A_YEAR,
            "review_std": sqrt(self._review_variance),
        }

    def _distribution_property(self, name: str) -> PerItem:
        """Return whether each item's distribution has this property, which is a key of `_PROPERTIES`."""
        if isinstance(self._distribution, np.ndarray):
            return np.array(_PROPERTIES[name])[self._distribution.astype(int)]
        return _PROPERTIES[name][int(self._distribution)]

    def _set_distribution(self, distribution: PerItem) -> None:
        """Set each item's distribution, by its position in the choices, and note which parameters it needs."""
        self._distribution = distribution
        self._needs = {
            name: self._distribution_property(name) & self.distribution_is_valid for name in LEAD_TIME_DEMAND
        }

    def _has_distribution(self, name: str) -> PerItem:
        return self._distribution == _POSITION[name]

    def _compute_moments(self) -> None:
        """Compute the mean and standard deviation of lead-time demand, and the variance over the review period.

        Unless the item gives them, μ = d·T and σ² = T·σd² + d²·σT². Here d and σd are the mean and standard deviation
        of daily demand, and T and σT are those of the lead time in days.
        """
        check, mean, std = self._check, self._parameters["mean"], self._parameters["std"]
        daily, daily_std = self.annual / DAYS_A_YEAR, check.one_of(_STD_PER_DAY)
        days, days_std = check.one_of(_LEAD_DAYS), check.one_of(_LEAD_STD_DAYS)
        self._has_mean, self._has_daily_std = is_given(mean) | is_given(days), is_given(daily_std)
        self._has_std = is_given(std) | is_given(daily_std) | is_given(days_std)
        self._poisson_assumed = self._auto_in_whole_units & not_(is_given(std) | is_given(daily_std))

        self._mean = or_else(mean, _without_rounding_error(daily * days))
        days_of_demand = self._mean / where(daily > 0, daily, NAN)
        demand_std = where(self._poisson_assumed, sqrt(daily), or_else(daily_std, 0.0))
        from_lead_time = daily * or_else(days_std, 0.0)
        self._std = or_else(
            std, sqrt(or_else(days, days_of_demand) * demand_std * demand_std + from_lead_time * from_lead_time)
        )

        self._review_days = or_else(check.one_of(_REVIEW_DAYS), 0.0)
        self.reviewed = self._review_days > 0
        self.protection_mean, self._review_variance = self._mean, 0.0
        if any_item(self.reviewed):
            # The standard deviation of lead-time demand implies a daily variance, once the part that comes from the
            # varying lead time is taken out.
            variance_from_demand = maximum(std * std - from_lead_time * from_lead_time, 0.0)
            implied = variance_from_demand / where(days_of_demand > 0, days_of_demand, NAN)
            stated = demand_std * demand_std
            daily_variance = where(is_given(daily_std), stated, or_else(implied, stated))
            self.protection_mean = self._mean + daily * self._review_days
            self._review_variance = daily_variance * self._review_days

    def _require_parameters(self) -> None:
        """Require the parameters that each item's distribution needs, and check that its bounds are in order."""
        check = self._check
        lacks_mean = self._needs["mean"] & not_(self._has_mean)
        check.refuse(lacks_mean, [LEAD_TIME_DEMAND["mean"]], "required", "lead_time_demand_required")
        lacks_std = self._needs["std"] & not_(self._has_std | self._auto_in_whole_units)
        check.refuse(lacks_std, [LEAD_TIME_DEMAND["std"]], "required", "demand_std_required")
        for name in ("minimum", "mode", "maximum"):
            check.require(
                self._parameters[name], LEAD_TIME_DEMAND[name], "distribution_parameter_required", self._needs[name]
            )
        has_mode = self._needs["mode"]
        for lower, upper, applies in (
            ("minimum", "mode", has_mode),
            ("mode", "maximum", has_mode),
            ("minimum", "maximum", self._needs["minimum"] & not_(has_mode & is_valid(self._parameters["mode"]))),
        ):
            crossed = applies & is_valid(self._parameters[lower]) & (self._parameters[lower] > self._parameters[upper])
            fields = [LEAD_TIME_DEMAND[lower], LEAD_TIME_DEMAND[upper]]
            check.refuse(crossed, fields, "conflict", "distribution_bounds_crossed", lower=lower, upper=upper)

    def _choose_distribution(self) -> None:
        """Choose a distribution for each item that asks for auto, by its demand over the protection interval."""
        mean, variance = self.protection_mean, self._std * self._std + self._review_variance
        # Only the normal can vary about a mean of 0, or have a positive mean and no variance.
        only_normal = ((self._mean == 0) & (self._std > 0)) | ((mean > 0) & (variance == 0))
        slow = not_(mean >= _SLOW_MOVER_UNITS)
        discrete = self._auto_in_whole_units & (slow | self._poisson_assumed) & not_(only_normal)
        overdispersed = variance > mean * _OVERDISPERSED
        skewed = (variance > _NORMAL_MAX_CV * _NORMAL_MAX_CV * mean * mean) & not_(only_normal)
        discrete_choice = where(overdispersed, _POSITION["negative_binomial"], _POSITION["poisson"])
        continuous_choice = where(skewed, _POSITION["gamma"], _POSITION["normal"])
        chosen = where(discrete, discrete_choice, continuous_choice)
        self._set_distribution(where(self.auto, chosen, self._distribution))
        # The review period alone may cause the overdispersion, but a negative binomial needs it in the lead time too.
        self._std = where(discrete & overdispersed, maximum(self._std, sqrt(self._mean * _OVERDISPERSED)), self._std)
        self._check.warn(self._poisson_assumed & not_(slow), "deviation_assumed")

    def _refuse_impossible(self) -> None:
        """Refuse figures that contradict each other, or that the item's distribution cannot have."""
        check, mean, std = self._check, self._mean, self._std
        for name in ("mean", "maximum"):
            stated = self._needs[name] & (self._parameters[name] > 0) & is_valid(self._parameters[name])
            if any_item(contradicted := stated & (self.annual == 0)):
                for field in DEMAND:
                    at_fault = contradicted & (check.get(field) == 0)
                    check.refuse(
                        at_fault, [field, LEAD_TIME_DEMAND[name]], "conflict", "lead_time_demand_without_demand"
                    )

        has_demand = (self.annual > 0) & is_valid(self.annual) & is_valid(mean) & is_valid(std)
        needs_positive_mean = self._has_distribution("gamma") | self._has_distribution("negative_binomial")
        at_fault = has_demand & needs_positive_mean & (mean == 0) & (std > 0)
        check.refuse(at_fault, [LEAD_TIME_DEMAND["mean"]], "conflict", "std_with_zero_mean")
        low_in_lead_time = (mean > 0) & (std * std <= mean * (1 + 1e-12))
        low_in_review = (mean == 0) & self.reviewed & (self._review_variance <= self.protection_mean)
        at_fault = has_demand & self._has_distribution("negative_binomial") & (low_in_lead_time | low_in_review)
        check.refuse(
            at_fault, ["distribution", LEAD_TIME_DEMAND["std"]], "conflict", "negative_binomial_variance_too_low"
        )

    def _check_review(self) -> None:
        """Refuse periodic review if its period is too short, or if the demand over that period cannot be derived."""
        check = self._check
        for name in REVIEW:
            given = self.reviewed & is_given(check.get(name)) & is_valid(self._review_days)
            unsuited = given & not_(self._distribution_property("any_span"))
            check.refuse(
                unsuited, ["distribution", name], "conflict", "distribution_not_for_review", choices=OVER_ANY_SPAN
            )
            too_short = given & (self._review_days < _SHORTEST_REVIEW_DAYS)
            check.refuse(too_short, [name], "out_of_range", "review_too_short")
        # Lead-time demand with a mean of 0 spans no days, so its standard deviation implies no daily variance.
        unknown = (self._mean == 0) & (self.annual > 0) & is_given(self._parameters["std"]) & not_(self._has_daily_std)
        at_fault = self.reviewed & unknown & self._needs["std"]
        check.refuse(at_fault, ["daily_demand_std"], "required", "review_needs_period_std")

    def _warn_of_unused(self) -> None:
        """Warn of the fields that an item gives, but that its distribution does not use."""
        parameters, bounded = self._parameters, self._needs["minimum"]
        unused = (is_given(parameters["mean"]) & bounded) | (is_given(parameters["mode"]) & not_(self._needs["mode"]))
        unused = unused | ((is_given(parameters["minimum"]) | is_given(parameters["maximum"])) & not_(bounded))
        self._check.warn(unused, "parameters_ignored")
        self._check.warn(self._has_std & not_(self._needs["std"] | self.auto), "deviation_ignored")
