// One row of a job: its policy, what it was solved with, and in a plan its past.

import { demandChart, stockChart } from "../charts/periods.js";
import { textFrom } from "../item/entries.js";
import { policyView } from "../item/policy.js";
import { address, here, jobAddress } from "../parts/address.js";
import { call } from "../parts/api.js";
import { busy, card, figures, h, notice, quiet, show } from "../parts/dom.js";
import { FIELDS, TARGETS, term } from "../parts/fields.js";
import { counted, percent, quantity, rough, roughPercent } from "../parts/format.js";
import { nameOf } from "../parts/job-parts.js";
import { faultsOf, itemName } from "../results/rows.js";

const PATTERNS = {
  smooth: "It sells steadily.",
  erratic: "It sells often, in amounts that vary a lot.",
  intermittent: "It sells now and then, in like amounts.",
  lumpy: "It sells now and then, in amounts that vary a lot.",
};

const sum = (values) => values.reduce((total, value) => total + value, 0);

function input(name, value) {
  const { label, unit, choices, percent: isShare } = term(name);
  if (choices) return [label, choices[value]?.split(":")[0] ?? textFrom(name, value)];
  if (typeof value !== "number") return [label, textFrom(name, value)];
  const figure = isShare ? percent(value) : name.includes("demand") ? rough(value) : quantity(value);
  const shortUnit = unit.replace(/^% /, "").replace(value === 1 ? /^(\w+)s\b/ : /^$/, "$1");
  return [TARGETS.includes(name) ? `${label} asked for` : label, [figure, " ", h("span", { class: "quiet" }, shortUnit)]];
}

function inputsCard(row, job) {
  const listed = (name) => row.item[name] != null && !["sku", "location"].includes(name) && !name.startsWith("current_");
  const inputs = Object.keys(FIELDS).filter(listed).map((name) => input(name, row.item[name]));
  return card(
    "What it was solved with",
    figures([...inputs, ...Object.entries(row.kept ?? {})], "facts"),
    row.history_total > 0 && quiet("The demand and its deviation are forecast from the history."),
    job.summary.implied_stockout_cost > 0 && quiet("The stockout cost includes the price at which all items together meet the aim."),
  );
}

function historyCard({ history, history_total, demand_pattern }) {
  const total = `${counted(history_total ?? sum(history.demand), "unit")} in ${counted(history.demand.length, history.period)}.`;
  return card("Its history", quiet(total, " ", PATTERNS[demand_pattern]), demandChart(history));
}

function replayCard({ replay, history }) {
  const [asked, short] = [sum(replay.demand), sum(replay.short)];
  const outcome = short > 0
    ? `${rough(short)} of ${counted(asked, "unit")} had to wait: ${roughPercent(1 - short / asked)} came from stock.`
    : "No demand had to wait.";
  return card(
    "Its stock in the replay",
    quiet(outcome, " The reorder point moves with each new plan, and counts stock on order too."),
    stockChart(replay, history.period),
  );
}

function rowView(row, job) {
  const charts = [row.history && historyCard(row), row.replay && replayCard(row)].filter(Boolean);
  const answer = row.status === "ok"
    ? policyView({ ...row, sku: null, location: null }, row.item ?? {}, job.columns.mapped)
    : card("No policy", h("div", { class: "notice bad" }, faultsOf(row, job)));
  const inputs = row.item ? inputsCard(row, job) : row.status === "ok" && quiet("An earlier version ran this job, and did not keep its inputs.");
  return h("div", { class: "split one-row" }, answer, charts.length > 0 && h("div", { class: "beside" }, charts), inputs);
}

export function rowPage(signal, { id, row: number }) {
  const [heading, about] = [h("h1", { tabindex: -1 }, `Row ${number}`), h("p", { class: "lead" })];
  const back = h("a", { class: "back", href: jobAddress({ id }, here().query) }, "Back to the job");
  const [actions, body] = [h("div"), h("div", {}, busy("Loading the row…"))];

  async function load() {
    const [job, row] = await Promise.all([`/v1/jobs/${id}`, `/v1/jobs/${id}/results/${number}`].map((path) => call(path, { signal })));
    const inForm = address("#/item", { ...here().query, job: id, row: number });
    document.title = `${itemName(row)} · Orderpoint`;
    show(back, `Back to ${nameOf(job)}`);
    show(heading, itemName(row));
    show(about, row.description);
    show(actions, row.item && h("a", { class: "button primary", href: inForm }, "Try changes in the item form"));
    show(body, rowView(row, job));
  }

  load().catch((error) => signal.aborted || show(body, notice(error.message, "bad")));
  return [back, h("div", { class: "title" }, h("div", {}, heading, about), actions), body];
}
