"""The schemas of the responses about one item: its policy, a comparison of methods, and a chart."""

from typing import Any

from marshmallow import Schema, fields

from orderpoint.engine.items import METHODS
from orderpoint.schemas.documents.members import by_name, count, many, number, one, text
from orderpoint.schemas.documents.notices import Notice, Worded
from orderpoint.schemas.policy import COST_MODELS, DISTRIBUTION_NAMES


def policy_fields(null: bool) -> dict[str, fields.Field[Any]]:
    """Return the members of a policy. With `null`, all but the warnings may be null, as they are in a failed row."""
    figures = {
        "order_quantity": "Q: how much to order.",
        "reorder_point": "r: order when stock on hand and on order, less backorders, falls to this.",
        "safety_stock": "r less the mean lead-time demand.",
        "safety_factor": "The safety stock in deviations; null if demand does not vary.",
        "annual_cost": "The sum of the next three.",
        "annual_ordering_cost": "",
        "annual_holding_cost": "",
        "annual_stockout_cost": "",
        "cycle_service_level": "The share of order cycles with no stockout.",
        "fill_rate": "The share of demand met from stock.",
        "orders_per_year": "",
        "annual_demand": "The mean demand that the policy is for, in units a year.",
        "average_stock": "The mean stock on hand, in units.",
        "cover_days": "Q in days of demand; null with no demand.",
    }
    occasional = {
        "current_annual_cost": "Only with a current policy. Null if the cost model cannot price it.",
        "current_fill_rate": "Only with a current policy.",
        "annual_saving": "current_annual_cost less annual_cost, plus any saving on purchases from a price break. "
        "Negative if the current policy breaks a limit.",
        "unit_cost": "Only with a price. With price breaks, the one that Q earns.",
        "average_stock_value": "Only with a price.",
        "annual_purchase_cost": "Only with a price. It is no part of annual_cost.",
        "current_average_stock": "Only with a current policy.",
        "current_average_stock_value": "Only with a current policy and a price.",
        "current_annual_purchase_cost": "Only with a current policy and a price.",
    }
    return {
        "sku": text(null=True),
        "location": text(null=True),
        **{
            name: number(about, null=null or name in ("safety_factor", "cover_days")) for name, about in figures.items()
        },
        **{name: number(about, null=True, optional=True) for name, about in occasional.items()},
        "method": text("The method that was used.", *METHODS[1:], null=null),
        "cost_model": text("", *COST_MODELS, null=null),
        "distribution": text("The distribution that was used.", *DISTRIBUTION_NAMES, null=null),
        "warnings": many(Notice),
    }


Policy = Schema.from_dict(policy_fields(null=False), name="Policy")


class SearchMove(Schema):
    move = text(
        "restart: the search ended short of the optimum, and began again.",
        "start",
        "explore",
        "pattern",
        "restart",
    )
    order_quantity = number()
    reorder_point = number()
    safety_factor = number(null=True)
    annual_cost = number(null=True)


class MethodEntry(Worded):
    method = text("", *METHODS[1:])
    applicable = fields.Boolean(required=True)
    reason = text("Why the method does not apply.", null=True)
    order_quantity = number(null=True)
    reorder_point = number(null=True)
    safety_factor = number(null=True)
    annual_cost = number("The true cost of the method's policy.", null=True)
    cost_gap_percent = number("Above the optimum.", null=True)
    evaluations = count("Of the cost or of a necessary condition.", null=True)
    seconds = number(null=True)
    estimated_annual_cost = number("Hunt's own estimate (Eq. 70).", null=True, optional=True)
    path = many(SearchMove, "The pattern search's base points.", optional=True)


class CostPoint(Schema):
    reorder_point = number()
    order_quantity = number("The best for this reorder point.")
    annual_cost = number()
    annual_ordering_cost = number()
    annual_holding_cost = number()
    annual_stockout_cost = number()


class ChartPlace(Schema):
    path = text("The chart's route. Send it the two ratios.")
    wilson_ratio = number()
    parameter = number()


class Comparison(Schema):
    methods = many(MethodEntry)
    recommended_method = text("As in Table 7 of the thesis.", *METHODS[1:])
    optimum = one(Policy)
    cost_curve = many(CostPoint, "The cost along r, around the optimum.")
    chart = one(ChartPlace, "Null if the item's case has no curves.", null=True)


class Curve(Schema):
    parameter = number()
    wilson_ratio = many(fields.Float())
    order_quantity_ratio = many(fields.Float())
    reorder_point_ratio = many(fields.Float())
    cost_ratio = many(fields.Float())


class Reading(Schema):
    wilson_ratio = number()
    parameter = number()
    on_curves = fields.Boolean(required=True)
    order_quantity_ratio = number(null=True)
    reorder_point_ratio = number(null=True)
    cost_ratio = number(null=True)


class Chart(Schema):
    distribution = text()
    stockout_cost = text("", "occasion", "unit")
    definitions = by_name(fields.String(), "The formula for the scale s, the parameter and each ratio.")
    wilson_ratio_range = many(fields.Float(), "The two ends of the axis.")
    curves = many(Curve)
    reading = one(Reading, "Null unless the two ratios were sent.", null=True)
