// The cost against the reorder point, with the optimum marked.

import { svg } from "../parts/dom.js";
import { money, quantity } from "../parts/format.js";

function axis(values, from, to) {
  let [low, high] = [Math.min(...values), Math.max(...values)];
  const span = high - low || Math.abs(high) || 1;
  [low, high] = [low - 0.03 * span, low + 1.03 * span];
  const power = 10 ** Math.floor(Math.log10(span / 6));
  const step = power * [1, 2, 5, 10].find((times) => times * power >= span / 6);
  const first = Math.ceil(low / step);
  const ticks = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, n) => (first + n) * step + 0);
  return { ticks, at: (value) => from + ((value - low) / (high - low)) * (to - from) };
}

export function costPlot(curve, optimum) {
  const [width, height] = innerWidth < 600 ? [340, 230] : [600, 250];
  const costs = curve.map((point) => point.annual_cost);
  const [top, bottom, right] = [10, height - 42, width - 14];
  const y = axis(costs, bottom, top);
  const left = 30 + 7 * Math.max(...y.ticks.map((tick) => quantity(tick).length));
  const x = axis(curve.map((point) => point.reorder_point), left, right);
  const line = curve.map((point) => `${x.at(point.reorder_point)},${y.at(point.annual_cost)}`).join(" ");
  const [r, cost] = [x.at(optimum.reorder_point), y.at(optimum.annual_cost)];
  const least = `${money(optimum.annual_cost)} at ${quantity(optimum.reorder_point)}`;
  const onLeft = r > width * 0.65;
  return svg(
    "svg",
    { class: "plot", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `Cost against the reorder point. Least: ${least}.` },
    y.ticks.map((tick) => [
      svg("line", { x1: left, x2: right, y1: y.at(tick), y2: y.at(tick) }),
      svg("text", { x: left - 6, y: y.at(tick) + 4, "text-anchor": "end" }, quantity(tick)),
    ]),
    x.ticks.map((tick) => svg("text", { x: x.at(tick), y: bottom + 17, "text-anchor": "middle" }, quantity(tick))),
    svg("text", { x: (left + right) / 2, y: height - 5, "text-anchor": "middle" }, "Reorder point"),
    svg("text", { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, "Cost a year"),
    svg("polyline", { points: line }),
    svg("line", { class: "mark", x1: r, x2: r, y1: top, y2: bottom }),
    svg("circle", { cx: r, cy: cost, r: 5 }),
    svg("text", { class: "least", x: r + (onLeft ? -8 : 8), y: top + 14, "text-anchor": onLeft ? "end" : "start" }, `Least: ${least}`),
  );
}
