"""Works out Tables 2 to 6 of the thesis again, and puts them and a chart into docs/methods.md."""

import re
from pathlib import Path

from orderpoint.exports.chart import chart_document
from orderpoint.service.api.drawing import draw_chart
from tests.items import EXAMPLE_2, comparison_of
from tests.unit.engine import published

DOCS = Path(__file__).parents[1] / "docs"
_DIGITS = {"order_quantity": 2, "reorder_point": 2, "safety_factor": 4, "annual_cost": 2, "estimated_annual_cost": 2}


def _table(title: str, headings: list[str], rows: list[list[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return f"### {title}\n\n" + "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def _beside(printed: dict[str, float], ours: dict[str, float], *names: str) -> list[str]:
    return [f"{printed[name]:g} / **{ours[name]:.{_DIGITS[name]}f}**" if name in printed else "" for name in names]


def _searches(title: str, lines: list[tuple[float, ...]]) -> str:
    rows = []
    for line in lines:
        ours = comparison_of(published.SEARCHED_ITEM, **published.search_of(line))["pattern_search"]
        printed = {"order_quantity": published.SEARCHED_QUANTITY, "safety_factor": line[5], "annual_cost": line[6]}
        rows.append([*line[:4], f"{line[4]} / **{ours['evaluations']}**", *_beside(printed, ours, *printed)])
    return _table(title, ["first Q", "first t", "step in Q", "step in t", "evaluations", "Q", "t", "K"], rows)


def _methods(title: str, cases: list[dict], methods: dict[str, str], columns: dict[str, str]) -> str:
    rows = []
    for case in cases:
        ours = comparison_of(case["item"])
        for method, name in methods.items():
            figures = _beside(case["printed"][method], ours[method], *columns.values())
            rows.append([case["item"]["annual_demand"], name, *figures])
    return _table(title, ["λ", "method", *columns], rows)


def tables() -> str:
    by_r = {"Q": "order_quantity", "r": "reorder_point", "K": "annual_cost"}
    by_t = {"Q": "order_quantity", "t": "safety_factor", "K": "annual_cost"}
    exact = {"analytic": "exact"}
    return "\n".join(
        [
            _searches("Table 2: first steps, on Example 1", published.TABLE_2),
            _searches("Table 3: starting points, on Example 1", published.TABLE_3),
            _methods("Table 4: graphical, on Example 2", published.TABLE_6[:1], exact | {"graphical": "curves"}, by_r),
            _methods(
                "Table 5: Herron, for normal demand",
                published.TABLE_5,
                {"pattern_search": "search", "approximation": "Herron"},
                by_t,
            ),
            _methods(
                "Table 6: Hunt, for exponential demand",
                published.TABLE_6,
                exact | {"approximation": "Hunt"},
                by_r | {"Hunt's estimate of K": "estimated_annual_cost"},
            ),
        ]
    )


def main() -> None:
    page, text = DOCS / "methods.md", tables()
    page.write_text(
        re.sub(r"(?s)(?<=<!-- make tables -->\n).*(?=<!-- end -->)", lambda _: f"\n{text}\n", page.read_text())
    )
    place = comparison_of(EXAMPLE_2)["chart"]
    chart = chart_document("exponential", "occasion", (place["wilson_ratio"], place["parameter"]))
    (DOCS / "chart.svg").write_bytes(draw_chart(chart))
    print(text)


if __name__ == "__main__":
    main()
