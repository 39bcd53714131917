// One item: the form, and beside it the answer.

import { deleteJob, ended, post } from "../parts/api.js";
import { comparisonView } from "../item/comparison.js";
import { busy, button, h, notice, show } from "../parts/dom.js";
import { plainly } from "../parts/fields.js";
import { ItemForm } from "../item/form.js";
import { policyView } from "../item/policy.js";

const EXAMPLE = {
  sku: "EX-1",
  annual_demand: 960,
  order_cost: 6,
  holding_cost: 7,
  lead_time_demand_mean: 100,
  lead_time_demand_std: 6,
  stockout_cost_per_unit: 1,
};
const fields = new ItemForm();
const answer = h("div", { class: "answer", tabindex: -1 });
const stale = h("p", { class: "notice warn stale" }, "The form has changed since this answer. Find the policy again.");
let asked = null;

const invite = (text) => show(answer, h("p", { class: "card empty" }, text));

function pointToErrors() {
  invite("Correct the marked fields to get an answer.");
  form.querySelector(".field:not([hidden]) [aria-invalid]")?.focus();
}

async function solve() {
  asked?.abort();
  const { signal } = (asked = new AbortController());
  const item = fields.read();
  answer.classList.remove("outdated");
  if (!item) return pointToErrors();
  show(answer, busy("Finding the policy…"));
  const more = h("div", {}, busy("Comparing the methods…"));
  try {
    const reply = await post("/v1/policies", item, signal);
    show(answer, stale, policyView(reply.links ? (await ended(reply, signal)).result : reply), more);
    answer.focus({ preventScroll: true });
    answer.scrollIntoView({ block: "start" });
  } catch (error) {
    if (signal.aborted) return;
    if (!error.errors?.length) return show(answer, notice(error.message, "bad"));
    const unplaced = fields.complain(error.errors);
    pointToErrors();
    return answer.prepend(...unplaced.map(({ message }) => notice(plainly(message), "bad")));
  }
  if (!signal.aborted) await compare(item, more);
}

async function compare(item, place) {
  try {
    const job = await ended(await post("/v1/comparisons", { item }), new AbortController().signal);
    show(place, comparisonView(job.result));
    await deleteJob(job).catch(() => {}); // it would only clutter the list, and expires by itself
  } catch (error) {
    show(place, notice(`The methods were not compared. ${error.message}`, "warn"));
  }
}

function onChange() {
  fields.refresh();
  answer.classList.add("outdated");
}

const example = button("Try an example", () => (fields.fill(EXAMPLE), solve()));
const form = h(
  "form",
  { class: "card", novalidate: true, oninput: onChange, onsubmit: (event) => (event.preventDefault(), solve()) },
  fields.sections,
  h("div", { class: "actions" }, h("button", { class: "primary" }, "Find the policy"), example),
);
invite("Describe an item, or try the example, to see how much to order and when.");

export const itemPage = () => [
  h("h1", { tabindex: -1 }, "One item"),
  h("p", { class: "lead" }, "Give every cost in the same currency. A deviation is a standard deviation."),
  h("div", { class: "split" }, form, answer),
];
