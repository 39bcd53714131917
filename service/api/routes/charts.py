"""The route that gives the curves of the graphical method."""

from functools import lru_cache

from flask import Blueprint, Response, request

from orderpoint.engine.policies.methods.curves import CASES_WITH_CURVES
from orderpoint.exports.chart import chart_document
from orderpoint.messages.errors import Fault, InvalidInputError
from orderpoint.messages.message import say
from orderpoint.schemas.queries import ChartQuery, load_query
from orderpoint.service.api.problems import ProblemError
from orderpoint.service.api.responses import json_response

routes = Blueprint("charts", __name__)
_QUERY = ChartQuery()
_RATIOS = ("wilson_ratio", "parameter")


@routes.get("/v1/charts/<distribution>/<cost>")
def get_chart(distribution: str, cost: str) -> Response:
    """Return the chart for a distribution and a kind of stockout cost, as SVG or as JSON."""
    if (distribution, cost) not in CASES_WITH_CURVES:
        known = ", ".join("/".join(case) for case in CASES_WITH_CURVES)
        raise ProblemError(404, "chart_not_found", f"There are no curves for this case. There are for {known}.")
    query = load_query(_QUERY, request.args)
    missing = [name for name in _RATIOS if name not in query]
    if len(missing) == 1:
        raise InvalidInputError([Fault(missing[0], "required", say("reading_needs_both"))])
    item = None if missing else (query["wilson_ratio"], query["parameter"])

    preferred = request.accept_mimetypes.best_match(["image/svg+xml", "application/json"])
    if query.get("format", "json" if preferred == "application/json" else "svg") == "json":
        return json_response(chart_document(distribution, cost, item), headers={"Vary": "Accept"})
    headers = {"Vary": "Accept", "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
    return Response(_svg(distribution, cost, item), mimetype="image/svg+xml", headers=headers)


# A chart takes a second or more to draw, and those with no item's reading on them are always the same.
@lru_cache(16)
def _svg(distribution: str, cost: str, item: tuple[float, float] | None) -> bytes:
    from orderpoint.service.api.drawing import draw_chart  # here, so that other requests never load Matplotlib

    return draw_chart(chart_document(distribution, cost, item))
