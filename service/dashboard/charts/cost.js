// One item's cost against its reorder point, or against its service, with the answer marked.

import { svg } from "../parts/dom.js";
import { brief, money, percent, quantity } from "../parts/format.js";
import { axes, chart, line, path, text } from "./frame.js";

const HEIGHT = 250;

function costChart(points, [markX, markY], remark, across) {
  return chart(`Cost against the ${across.title.toLowerCase()}. ${remark}.`, HEIGHT, (width) => {
    const all = [...points, [markX, markY]];
    const costs = { values: all.map(([, cost]) => cost), format: brief, title: "Cost a year" };
    const { x, y, top, bottom, marks } = axes({ values: all.map(([value]) => value), ...across }, costs, width, HEIGHT);
    const [at, onLeft] = [x.at(markX), x.at(markX) > width / 2];
    return [
      marks,
      path(points.map(([value, cost]) => [x.at(value), y.at(cost)]), "curve"),
      line(at, top, at, bottom, "guide"),
      svg("circle", { cx: at, cy: y.at(markY), r: 6, class: "answer" }),
      text(at + (onLeft ? -8 : 8), top + 14, remark, onLeft ? "end" : "start", "strong"),
    ];
  });
}

export function costAgainstReorderPoint(curve, { reorder_point, annual_cost }) {
  const points = curve.map((point) => [point.reorder_point, point.annual_cost]);
  const remark = `Least: ${money(annual_cost)} at ${quantity(reorder_point)}`;
  return costChart(points, [reorder_point, annual_cost], remark, { format: quantity, title: "Reorder point" });
}

// `points` and `answer` are pairs of a share and a cost.
export const costAgainstService = (points, answer, title) =>
  costChart(points, answer, `${money(answer[1])} at ${percent(answer[0])}`, { format: percent, title, most: 1 });
