// The fill rate that each way of ordering delivered, on one scale with the promise.

import { svg } from "../parts/dom.js";
import { percent, roughPercent } from "../parts/format.js";
import { chart, line, scale, text } from "./frame.js";

const [TOP, STEP] = [24, 46];

// Each entry is { label, kind, fill_rate }.
export function replayChart(promised, entries) {
  const bottom = TOP + STEP * entries.length;
  const said = entries.map(({ label, fill_rate }) => `${label}: ${roughPercent(fill_rate)}.`).join(" ");
  return chart(`Replay. Promised: ${roughPercent(promised)}. ${said}`, bottom + 22, (width) => {
    const rates = [promised, ...entries.map(({ fill_rate }) => fill_rate)];
    // Five points at the least, so that a trifle does not look like a gulf.
    const x = scale([Math.min(...rates, promised - 0.04) - 0.01, 1], 4, width - 20, { least: 0, most: 1 });
    const promise = x.at(promised);
    const entry = ({ label, kind, fill_rate }, order) => {
      const [at, y] = [x.at(fill_rate), TOP + STEP * order + 31];
      return [
        line(4, y, width - 20, y, "track"),
        line(at, y, promise, y, `gap ${kind}`),
        svg("circle", { cx: at, cy: y, r: 7, class: kind }),
        text(4, y - 13, [`${label} `, svg("tspan", { class: "figure" }, roughPercent(fill_rate))], "start", "name"),
      ];
    };
    return [
      x.ticks.map((tick) => text(x.at(tick), bottom + 16, percent(tick), x.at(tick) < 14 ? "start" : "middle")),
      line(promise, TOP - 6, promise, bottom, "promise"),
      text(promise, 12, `Promised ${roughPercent(promised)}`, promise > width - 60 ? "end" : promise < 60 ? "start" : "middle", "strong"),
      entries.map(entry),
    ];
  });
}
