// Why the optimum is where it is, and how the four methods fare.

import { costAgainstReorderPoint } from "../charts/cost.js";
import { call } from "../parts/api.js";
import { busy, card, h, notice, quiet, show, table } from "../parts/dom.js";
import { money, quantity, words } from "../parts/format.js";

// Why a method does not apply, without the advice to use another: the table already shows those that do.
const reasonOf = ({ reason, wording }) => wording?.parameters.reason ?? reason;

export function methodsView({ methods, recommended_method }) {
  const name = ({ method }) => [words(method), " ", method === recommended_method && h("span", { class: "badge succeeded" }, "Recommended")];
  const columns = [
    ["Method", name],
    ["Order", (entry) => quantity(entry.order_quantity), "number"],
    ["At", (entry) => quantity(entry.reorder_point), "number"],
    ["Cost a year", (entry) => money(entry.annual_cost), "number"],
    ["Above least", (entry) => `${entry.cost_gap_percent.toFixed(2)}%`, "number spare"],
    ["Evaluations", (entry) => quantity(entry.evaluations), "number spare"],
  ];
  const refusals = Map.groupBy(methods.filter((entry) => !entry.applicable), reasonOf);
  return [
    table("The four methods", columns, methods.filter((entry) => entry.applicable)),
    [...refusals].map(([reason, entries]) =>
      quiet(h("strong", {}, `${entries.map((entry) => words(entry.method)).join(", ")}: `), reason),
    ),
  ];
}

export function comparisonView(comparison) {
  const { methods, optimum, cost_curve, chart } = comparison;
  const readable = chart && methods.find((entry) => entry.method === "graphical").applicable;
  return [
    cost_curve.length > 1 &&
      card("Cost against the reorder point", costAgainstReorderPoint(cost_curve, optimum), quiet("Each point has its own best order quantity.")),
    card("The four methods", methodsView(comparison)),
    readable && card("The graphical method’s chart", chartView(chart)),
  ];
}

function chartView({ path, wilson_ratio, parameter }) {
  const place = h("div", {}, busy("Drawing the chart…"));
  // Fetched, because an image's own request cannot carry the key.
  call(`${path}?${new URLSearchParams({ format: "svg", wilson_ratio, parameter })}`, { read: "blob" }).then(
    (drawing) => {
      const src = URL.createObjectURL(drawing);
      const alt = "Curves of order quantity, reorder point and cost, with this item’s reading marked";
      show(place, h("img", { class: "chart", src, alt }), h("a", { href: src, download: "chart.svg" }, "Download the chart to print"));
    },
    (error) => show(place, notice(error.message, "warn")),
  );
  return place;
}
