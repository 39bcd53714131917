"""Draws a chart of the graphical method as SVG, on a page that can be printed and read with a ruler."""

import io
import threading
from typing import Any

import matplotlib
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.spatial.distance import cdist

_TITLES = {
    "order_quantity_ratio": "Order quantity",
    "reorder_point_ratio": "Reorder point",
    "cost_ratio": "Annual cost",
}
_COLOURS = ("#0b5394", "#38761d", "#7a3e9d", "#8a5a00", "#1f7a7a")
_READING_COLOUR = "#c1121f"
_STYLE: Any = {"svg.fonttype": "none", "svg.hashsalt": "orderpoint", "font.size": 9}
_PLAIN = ticker.FuncFormatter(lambda value, _: f"{value:g}")
_ONE_AT_A_TIME = threading.Lock()  # Matplotlib's settings are global


def draw_chart(chart: dict[str, Any]) -> bytes:
    """Return an A4 page of SVG, given the chart's document as the API gives it in JSON."""
    with _ONE_AT_A_TIME, matplotlib.rc_context(_STYLE):
        figure = Figure(figsize=(8.27, 11.2))
        figure.subplots_adjust(left=0.1, right=0.95, top=0.885, bottom=0.05, hspace=0.26)
        _draw_heading(figure, chart)
        for axes, panel in zip(figure.subplots(3), _TITLES, strict=True):
            _draw_panel(axes, chart, panel)
        svg = io.BytesIO()
        figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return svg.getvalue()


def _draw_heading(figure: Figure, chart: dict[str, Any]) -> None:
    defined, reading = chart["definitions"], chart["reading"]
    per = "occasion, V" if chart["stockout_cost"] == "occasion" else "unit short, W"
    figure.text(
        0.1,
        0.972,
        f"{chart['distribution'].capitalize()} demand, stockout cost per {per}",
        size=13,
        weight="bold",
    )
    figure.text(
        0.1,
        0.952,
        f"Qw = √(2Aλ/h) and s = {defined['scale']}. Each curve is labelled with its p = {defined['parameter']}.",
    )
    caveat = " or the mode" if chart["distribution"] == "triangular" else ""
    figure.text(0.1, 0.936, f"Curves show local minima: check the cost at r = μ too, and use no r below μ{caveat}.")
    if reading:
        where = f"This item: Qw/s = {reading['wilson_ratio']:.4g}, p = {reading['parameter']:.4g}"
        figure.text(
            0.1, 0.92, where + ("." if reading["on_curves"] else ", which is off the curves."), color=_READING_COLOUR
        )


def _draw_panel(axes: Axes, chart: dict[str, Any], panel: str) -> None:
    low, high = chart["wilson_ratio_range"]
    # With exponential demand, Q/Qw does not depend on the parameter.
    shared = chart["distribution"] == "exponential" and panel == "order_quantity_ratio"
    lines = []
    for position, curve in enumerate(chart["curves"][-1:] if shared else chart["curves"]):
        x, y = np.array(curve["wilson_ratio"]), np.array(curve[panel])
        colour = _COLOURS[position % len(_COLOURS)]
        axes.plot(x, y, color=colour, linewidth=1.1)
        lines.append((x, y, "every p" if shared else f"{curve['parameter']:g}", colour))

    axes.set(xscale="log", xlim=(low, high), xlabel="Qw/s", ylabel=chart["definitions"][panel])
    axes.set_title(_TITLES[panel], loc="left", size=10, weight="bold")
    axes.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 1e4 * low else (1,)))
    axes.xaxis.set_major_formatter(_PLAIN)
    axes.xaxis.set_minor_locator(ticker.LogLocator(subs=tuple(range(1, 10))))
    axes.xaxis.set_minor_formatter(ticker.NullFormatter())
    reading = chart["reading"] if chart["reading"] and chart["reading"]["on_curves"] else None
    if reading:
        _mark_reading(axes, reading["wilson_ratio"], reading[panel])
    _scale_y(axes, chart, panel)
    axes.grid(which="major", color="#b8b8b8", linewidth=0.5)
    axes.grid(which="minor", color="#e4e4e4", linewidth=0.4)
    _label_curves(axes, lines)


def _scale_y(axes: Axes, chart: dict[str, Any], panel: str) -> None:
    bottom, top = axes.dataLim.intervaly
    if panel == "reorder_point_ratio" or (panel == "cost_ratio" and chart["distribution"] == "triangular"):
        axes.set_ylim(min(bottom, 0), top * 1.08)
        axes.yaxis.set_minor_locator(ticker.AutoMinorLocator())
        return
    axes.set(yscale="log", ylim=(0.98, top**1.08))
    steps = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8) if top < 15 else (1, 1.5, 2, 3, 5, 7) if top < 200 else (1, 3)
    axes.yaxis.set_major_locator(ticker.LogLocator(subs=steps))
    axes.yaxis.set_major_formatter(_PLAIN)
    fine = np.concatenate([np.arange(1, 2, 0.1), np.arange(2, 5, 0.25), np.arange(5, 10)])
    axes.yaxis.set_minor_locator(ticker.LogLocator(subs=fine.tolist() if top < 200 else "all"))
    axes.yaxis.set_minor_formatter(ticker.NullFormatter())


def _mark_reading(axes: Axes, x: float, y: float) -> None:
    axes.axvline(x, color=_READING_COLOUR, linewidth=0.8, linestyle="--")
    axes.axhline(y, color=_READING_COLOUR, linewidth=0.8, linestyle="--")
    axes.plot([x], [y], "o", color=_READING_COLOUR, markersize=5)
    axes.set_title(f"Reading: {y:.4g}", loc="right", size=10, color=_READING_COLOUR, weight="bold")


def _label_curves(axes: Axes, lines: list[tuple[np.ndarray, np.ndarray, str, str]]) -> None:
    """Write each curve's parameter on it, at the point that is farthest from the other curves and labels."""
    to_axes = (axes.transData + axes.transAxes.inverted()).transform
    paths = []
    for x, y, _, _ in lines:
        points = to_axes(np.column_stack([x, y])) * (2, 1)  # the panel is twice as wide as it is high
        along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])
        paths.append(np.column_stack([np.interp(np.linspace(0, along[-1], 250), along, axis) for axis in points.T]))
    placed = np.empty((0, 2))
    for position, (path, (_, _, text, colour)) in enumerate(zip(paths, lines, strict=True)):
        # The point (9, 9) is far off the panel. It stands in for the other curves when there are none.
        others = np.concatenate([*paths[:position], *paths[position + 1 :], [[9, 9]]])
        room = cdist(path, others).min(axis=1)
        if len(placed):
            room = np.minimum(room, cdist(path, placed).min(axis=1) - 0.05)
        inside = (path > (0.06, 0.035)).all(axis=1) & (path < (1.94, 0.965)).all(axis=1)
        best = path[np.where(inside, np.minimum(room, 0.2), -1).argmax()]
        placed = np.vstack([placed, best])
        box = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
        axes.text(
            best[0] / 2,
            best[1],
            text,
            transform=axes.transAxes,
            color=colour,
            ha="center",
            va="center",
            size=8,
            bbox=box,
        )
