// What the charts share: a drawing that follows its box's width, scales and axes.

import { h, show, svg } from "../parts/dom.js";

const LETTER_WIDTH = 7.6;

// `draw` gets the width in pixels, so that text keeps its size on a phone. `label` says what the chart shows.
export function chart(label, height, draw) {
  const drawing = svg("svg", { class: "plot", role: "img", "aria-label": label, width: "100%", height });
  const box = h("div", {}, drawing);
  new ResizeObserver(([{ contentRect }]) => contentRect.width && show(drawing, draw(contentRect.width))).observe(box);
  return box;
}

// Covers the values with a little room, except beyond `least` and `most`.
export function scale(values, from, to, { room = 60, least = -Infinity, most = Infinity, whole = false } = {}) {
  let [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const span = high - low || Math.abs(high) / 10 || 1;
  [low, high] = [Math.max(low - 0.05 * span, least), Math.min(high + 0.05 * span, most)];
  const wanted = Math.max((high - low) / Math.max(Math.abs(to - from) / room, 2), whole ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(wanted));
  const step = power * [1, 2, 5, 10].find((times) => times * power >= wanted * (1 - 1e-9));
  const first = Math.ceil(low / step - 1e-9);
  const ticks = Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, n) => (first + n) * step + 0);
  return { ticks, at: (value) => from + ((value - low) / (high - low)) * (to - from) };
}

export const text = (x, y, content, anchor = "middle", kind = null) => svg("text", { x, y, "text-anchor": anchor, class: kind }, content);

export const line = (x1, y1, x2, y2, kind = "grid") => svg("line", { x1, y1, x2, y2, class: kind });

export const path = (points, kind) => svg("polyline", { points: points.join(" "), class: kind });

// The vertical axis with its grid. Its title stands above it, level, where it is easy to read.
export function upright({ values, format, title, ...limits }, width, bottom) {
  const [top, right] = [28, width - 20];
  const y = scale(values, bottom, top, { room: 34, ...limits });
  const left = 10 + LETTER_WIDTH * Math.max(1, ...y.ticks.map((tick) => format(tick).length));
  const marks = [
    text(0, 12, title, "start"),
    y.ticks.map((tick) => [line(left, y.at(tick), right, y.at(tick)), text(left - 6, y.at(tick) + 4, format(tick), "end")]),
  ];
  return { y, left, right, top, bottom, marks };
}

// Both axes, each given as { values, format, title } and any limits of `scale`.
export function axes(across, up, width, height) {
  const frame = upright(up, width, height - 42);
  const { values, format, title, ...limits } = across;
  const x = scale(values, frame.left, frame.right, limits);
  frame.marks.push(
    x.ticks.map((tick) => text(x.at(tick), frame.bottom + 17, format(tick))),
    text((frame.left + frame.right) / 2, height - 5, title),
  );
  return { ...frame, x };
}

export const legend = (entries) =>
  h("p", { class: "legend" }, entries.filter(Boolean).map(([kind, label]) => h("span", {}, h("span", { class: `key ${kind}` }), label)));
