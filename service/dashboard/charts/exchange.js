// The exchange curve: how much stock each overall fill rate takes.

import { svg } from "../parts/dom.js";
import { brief, percent, roughPercent } from "../parts/format.js";
import { axes, chart, line, path, text } from "./frame.js";

const HEIGHT = 270;

// Points and marks are { outlay, fill }, and a mark also has a label and a kind. `choose` moves the choice to a point.
export function exchangeChart({ points, marks: others, outlayTitle, fillTitle }, onChoose) {
  let [chosen, placeChoice] = [null, () => {}];
  const [first, last] = [points[0], points.at(-1)];
  const label = `Exchange curve. From ${roughPercent(first.fill)} at ${brief(first.outlay)} to ${roughPercent(last.fill)} at ${brief(last.outlay)}.`;

  function draw(width) {
    const all = [...points, ...others];
    const across = { values: all.map(({ outlay }) => outlay), format: brief, title: outlayTitle, least: 0 };
    const up = { values: all.map(({ fill }) => fill), format: percent, title: fillTitle, most: 1 };
    const { x, y, left, bottom, marks } = axes(across, up, width, HEIGHT);
    const place = ({ outlay, fill }) => [x.at(outlay), y.at(fill)];
    const dot = (point, r, kind) => svg("circle", { cx: place(point)[0], cy: place(point)[1], r, class: kind });
    const choice = svg("g");
    placeChoice = () => {
      const [cx, cy] = place(points[chosen]);
      choice.replaceChildren(line(left, cy, cx, cy, "guide"), line(cx, cy, cx, bottom, "guide"), dot(points[chosen], 9, "ring"));
    };
    if (chosen !== null) placeChoice();
    const nearest = ({ offsetX, offsetY }) => {
      const distances = points.map((point) => Math.hypot(place(point)[0] - offsetX, place(point)[1] - offsetY));
      onChoose(distances.indexOf(Math.min(...distances)));
    };
    const named = (mark, order) => {
      const [cx, cy] = place(mark);
      const crowded = order > 0 && Math.abs(cy - place(others[0])[1]) < 16 && Math.abs(cx - place(others[0])[0]) < 90;
      const [toLeft, level] = [cx > width - 90, Math.min(cy + 17, bottom - 5)];
      const apart = crowded ? (level + 17 < bottom ? 17 : -17) : 0;
      return [dot(mark, 6, mark.kind), text(cx + (toLeft ? -13 : 13), level + apart, mark.label, toLeft ? "end" : "start", "strong")];
    };
    return [
      marks,
      choice,
      path(points.map(place), "curve"),
      points.map((point) => dot(point, 4, "stop")),
      others.map(named),
      svg("rect", { class: "catch", width, height: bottom, onclick: nearest }),
    ];
  }

  return { element: chart(label, HEIGHT, draw), choose: (position) => ((chosen = position), placeChoice()) };
}
