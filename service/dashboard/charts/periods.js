// One item through time: its demand, and its stock in the replay.

import { svg } from "../parts/dom.js";
import { brief, counted, day, rough } from "../parts/format.js";
import { chart, legend, path, text, upright } from "./frame.js";

const HEIGHT = 220;

// `describe` words one period, for the pointer. `first` is the first period's number, used where there are no dates.
function overPeriods({ period, dates, count, first = 0, values, title, describe }, width) {
  const frame = upright({ values: [0, 1, ...values], format: brief, title, least: Math.min(0, ...values) * 1.2, whole: true }, width, HEIGHT - 24);
  const step = (frame.right - frame.left) / count;
  const start = (at) => frame.left + at * step;
  const name = (at, parts) => (dates ? day(dates[at], parts) : `${period} ${first + at + 1}`);
  const monthly = { month: "short", year: "numeric" };
  const long = period === "month" || count * (period === "week" ? 7 : 1) > 400;
  const every = Math.ceil(90 / step);
  const labelled = Array.from({ length: Math.ceil(count / every) }, (_, n) => n * every).filter((at) => start(at) < width - 62);
  frame.marks.push(labelled.map((at) => text(start(at), frame.bottom + 17, name(at, long ? monthly : { day: "numeric", month: "short" }), "start")));

  const reading = text(frame.right, 12, "", "end", "strong");
  const onpointermove = ({ offsetX }) => {
    const at = Math.min(Math.max(Math.floor((offsetX - frame.left) / step), 0), count - 1);
    reading.textContent = `${name(at, period === "month" ? monthly : undefined)}: ${describe(at)}`;
  };
  const area = { class: "watch", x: frame.left, width: frame.right - frame.left, height: frame.bottom };
  const pointer = [reading, svg("rect", { ...area, onpointermove, onpointerleave: () => (reading.textContent = "") })];
  // One path for all bars, since ten years of days are thousands.
  const bars = (heights, kind) => {
    const thick = Math.max(step * 0.8, 1);
    const foot = frame.y.at(0);
    const bar = (height, at) => (height ? `M${start(at + 0.5) - thick / 2} ${foot}V${Math.min(frame.y.at(height), foot - 2)}h${thick}V${foot}z` : "");
    return svg("path", { class: kind, d: heights.map(bar).join("") });
  };
  return { ...frame, start, bars, pointer };
}

export function demandChart({ period, dates, demand }) {
  const known = demand.filter((units) => units != null);
  const label = `Demand by ${period}, over ${counted(demand.length, period)}. Most: ${rough(Math.max(0, ...known))}.`;
  const describe = (at) => (demand[at] == null ? "unknown" : rough(demand[at]));
  const drawing = chart(label, HEIGHT, (width) => {
    const { marks, bars, pointer } = overPeriods({ period, dates, count: demand.length, values: known, title: `Units a ${period}`, describe }, width);
    const top = Math.max(1, ...known);
    return [marks, bars(demand.map((units) => (units == null ? top : 0)), "unknown"), bars(demand, "new"), pointer];
  });
  return [drawing, known.length < demand.length && legend([["new", "Demand"], ["unknown", "Unknown, or out of stock"]])];
}

export function stockChart({ dates, first_period, stock, short, reorder_point }, period) {
  const stockouts = short.map((units, at) => units > 0 && at).filter((at) => at !== false);
  const label = `Stock through the replay, with the reorder point. Short in ${stockouts.length} of ${counted(stock.length, period)}.`;
  const describe = (at) => `${rough(stock[at])} in stock${short[at] > 0 ? `, ${rough(short[at])} short` : ""}`;
  const drawing = chart(label, HEIGHT, (width) => {
    const series = { period, dates, count: stock.length, first: first_period, values: [...stock, ...reorder_point], title: "Units", describe };
    const { y, top, bottom, start, marks, pointer } = overPeriods(series, width);
    const teeth = stock.map((units, at) => [start(at + 0.5), y.at(units)]);
    const steps = reorder_point.flatMap((r, at) => [[start(at), y.at(r)], [start(at + 1), y.at(r)]]);
    const stockout = (at) => [
      svg("rect", { class: "stockout-band", x: start(at), y: top, width: Math.max(start(1) - start(0), 2), height: bottom - top }),
      svg("circle", { class: "short", cx: start(at + 0.5), cy: y.at(0), r: 4 }),
    ];
    return [
      marks,
      svg("polygon", { class: "area", points: [[teeth[0][0], y.at(0)], ...teeth, [teeth.at(-1)[0], y.at(0)]].join(" ") }),
      path(teeth, "curve"),
      path(steps, "reorder"),
      stockouts.map(stockout),
      pointer,
    ];
  });
  const keys = [["new", `Stock on hand, on average over the ${period}`], ["reorder", "Reorder point"], stockouts.length && ["short", "Stockout"]];
  return [drawing, legend(keys)];
}
