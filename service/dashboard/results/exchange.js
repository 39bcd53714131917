// The exchange curve, on which the planner picks another fill rate and runs the job again.

import { exchangeChart } from "../charts/exchange.js";
import { jobAddress } from "../parts/address.js";
import { call, withQuery } from "../parts/api.js";
import { busy, button, card, h, notice, quiet, show } from "../parts/dom.js";
import { TARGETS } from "../parts/fields.js";
import { amount, moneyLike, percent, roughPercent } from "../parts/format.js";
import { nameOf } from "../parts/job-parts.js";

// A round figure to ask for, which is never 100%.
const rounded = (share) => Math.min(Number(share.toFixed(share > 0.995 ? 4 : 3)), 0.9999);

async function runAgain(job, aim, state, byValue = false) {
  if (state.querySelector(".busy")) return;
  show(state, busy("Starting the job…"));
  const name = `${nameOf(job).replace(/, at [\d.]+%$/, "").slice(0, 900)}, at ${percent(aim)}`;
  const parameters = { catalogue_fill_rate: aim, ...(byValue && { fill_weight: "value" }), name };
  try {
    location.hash = jobAddress(await call(withQuery(job.links.rerun, parameters), { method: "POST" }));
  } catch (error) {
    show(state, notice(error.message, "bad"));
  }
}

const floors = (job) => TARGETS.some((name) => name in job.columns.mapped) && " The targets in your file stay, as floors.";

// For a batch with no aim over all items, which has no curve yet.
export function aimCard(job) {
  const [aim, state] = [rounded(job.summary.fill_rate), h("div")];
  const about = quiet("One fill rate over all items puts the stock where it serves most, and shows what other fill rates would take.", floors(job));
  const again = button(`Run again at ${percent(aim)} over all items`, () => runAgain(job, aim, state));
  return card("More service, or less stock?", about, h("div", { class: "actions" }, again), state);
}

export function exchangeCard(job) {
  const { summary } = job;
  const byValue = job.parameters.fill_weight?.trim().toLowerCase() === "value" && summary.fill_rate_by_value != null;
  const fillName = byValue ? "fill_rate_by_value" : "fill_rate";
  const priced = summary.average_stock_value != null;
  const outlayName = priced ? "average_stock_value" : "annual_cost";
  const pointOf = (totals, prefix = "") => ({ fill: totals[prefix + fillName], outlay: totals[prefix + outlayName] });
  const points = summary.exchange_curve.map((totals) => ({ ...pointOf(totals), totals }));
  const own = { ...pointOf(summary), label: "This job", kind: "new" };
  const today = { ...pointOf(summary, "current_"), label: "Today", kind: "today" };
  const marks = summary.rows_compared === job.rows_solved ? [own, today] : [own];

  const titles = { outlayTitle: priced ? "Stock value" : "Cost a year", fillTitle: `Fill rate by ${byValue ? "value" : "units"}` };
  const drawing = exchangeChart({ points, marks, ...titles }, choose);
  const slider = h("input", { type: "range", min: 0, max: points.length - 1, "aria-label": "Fill rate to aim for" });
  slider.addEventListener("input", () => choose(slider.valueAsNumber));
  const [reading, state] = [h("p", { class: "reading", role: "status" }), h("div")];
  const again = button("", () => runAgain(job, aim(), state, byValue), "primary");
  const aim = () => rounded(points[slider.valueAsNumber].fill);

  function choose(position) {
    slider.value = position;
    drawing.choose(position);
    const { outlay, totals } = points[position];
    const gap = Math.abs(outlay - own.outlay);
    const difference = gap > 0.001 * own.outlay && ` (${moneyLike(own.outlay)(gap)} ${outlay < own.outlay ? "less" : "more"})`;
    const stock = priced && [" takes about ", h("strong", {}, amount(outlay)), " of stock", difference, " and"];
    // The cheapest way to fill units is to run short of what is dear, which only the other measure shows.
    const other = byValue ? totals.fill_rate : totals.fill_rate_by_value;
    const byOther = other != null && ` By ${byValue ? "units" : "value"}, it fills ${roughPercent(other)}.`;
    show(reading, h("strong", {}, percent(aim())), stock, ` costs ${amount(totals.annual_cost)} a year`, !priced && difference, ".", byOther);
    show(again, `Run again at ${percent(aim())}`);
    slider.ariaValueText = percent(aim());
  }

  const distances = points.map(({ fill }) => Math.abs(fill - own.fill));
  choose(distances.indexOf(Math.min(...distances)));
  return card(
    "More service, or less stock?",
    quiet("Each point is the cheapest way to one fill rate over all items. Pick one.", floors(job)),
    drawing.element,
    reading,
    h("div", { class: "choosing" }, slider, job.links.rerun && again),
    state,
  );
}
