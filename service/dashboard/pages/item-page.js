// One item: the form, and beside it the answer.

import { comparisonView, methodsView } from "../item/comparison.js";
import { ItemForm } from "../item/form.js";
import { policyView } from "../item/policy.js";
import { serviceView, targetOf } from "../item/service-curve.js";
import { here, rowAddress } from "../parts/address.js";
import { call, deleteJob, ended, post } from "../parts/api.js";
import { folded } from "../parts/controls.js";
import { busy, button, h, notice, show } from "../parts/dom.js";
import { plainly } from "../parts/wording.js";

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
  try {
    const reply = await post("/v1/policies", item, signal);
    const policy = reply.links ? (await ended(reply, signal)).result : reply;
    show(answer, stale, policyView(policy, item), explanation(item, policy));
    answer.focus({ preventScroll: true });
    answer.scrollIntoView({ block: "start" });
  } catch (error) {
    if (signal.aborted) return;
    if (!error.errors?.length) return show(answer, notice(error.message, "bad"));
    const unplaced = fields.complain(error.errors);
    pointToErrors();
    answer.prepend(...unplaced.map((fault) => notice(plainly(fault), "bad")));
  }
}

// Returns an element that shows the text `waiting` until the promise `view` settles, and then the view or the failure.
function once(view, waiting, failure) {
  const place = h("div", {}, busy(waiting));
  view.then((made) => show(place, made), (error) => show(place, notice(`${failure} ${error.message}`, "warn")));
  return place;
}

function compared(item, view) {
  const compare = async () => {
    const job = await ended(await post("/v1/comparisons", { item }), new AbortController().signal);
    deleteJob(job).catch(() => {}); // it would only clutter the list, and expires by itself
    return view(job.result);
  };
  return once(compare(), "Comparing the methods…", "The methods were not compared.");
}

// A target, and not the least cost, decides the reorder point of an item that has one.
function explanation(item, policy) {
  if (!policy.order_quantity) return null;
  if (!targetOf(item)) return compared(item, comparisonView);
  const methods = folded("Compare the methods");
  methods.addEventListener("toggle", () => methods.append(compared(item, methodsView)), { once: true });
  const service = once(serviceView(item, policy), "Pricing other targets…", "Other targets were not priced.");
  return [service, h("section", { class: "card slim" }, methods)];
}

async function openRow({ job, row }, signal) {
  show(answer, busy("Loading the row…"));
  try {
    fields.fill((await call(`/v1/jobs/${encodeURIComponent(job)}/results/${encodeURIComponent(row)}`, { signal })).item ?? {});
    await solve();
  } catch (error) {
    if (!signal.aborted) show(answer, notice(error.message, "bad"));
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

export function itemPage(signal) {
  const { job, row, ...tableState } = here().query;
  if (job && row) openRow({ job, row }, signal);
  const about = job ? "Changes here leave the job as it is." : "Give every cost in the same currency. A deviation is a standard deviation.";
  return [
    job && row && h("a", { class: "back", href: rowAddress({ id: job }, row, tableState) }, "Back to the row"),
    h("h1", { tabindex: -1 }, "One item"),
    h("p", { class: "lead" }, about),
    h("div", { class: "split" }, form, answer),
  ];
}
