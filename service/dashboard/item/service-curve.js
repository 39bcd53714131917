// What more or less service would cost, for an item with a target.

import { costAgainstService } from "../charts/cost.js";
import { call, deleteJob, ended, post, withQuery } from "../parts/api.js";
import { card, quiet, table } from "../parts/dom.js";
import { term, TARGETS } from "../parts/fields.js";
import { money, percent, quantity } from "../parts/format.js";

const LEVELS = [0.8, 0.85, 0.9, 0.925, 0.95, 0.97, 0.98, 0.99, 0.995, 0.999];
const LISTED = [0.9, 0.95, 0.98, 0.99, 0.999];

export const targetOf = (item) => TARGETS.findLast((name) => name in item);

// One batch, where each item sent alone would be a job of its own.
async function solveAll(items) {
  const queued = await post(withQuery("/v1/batches", { name: "Cost against service" }), items);
  try {
    const job = await ended(queued, new AbortController().signal);
    return (await call(job.links.results)).items;
  } finally {
    deleteJob(queued).catch(() => {}); // it would only clutter the list, and expires by itself
  }
}

export async function serviceView(item, policy) {
  const target = targetOf(item);
  const levels = [...new Set([...LEVELS, item[target]])].sort((a, b) => a - b);
  const rows = await solveAll(levels.map((level) => ({ ...item, method: undefined, [target]: level })));
  const solved = rows.map((row, at) => ({ ...row, level: levels[at] })).filter((row) => row.status === "ok");
  const label = `${term(target).label} asked for`;
  // A larger order may earn a price break, so the two costs only make sense together.
  const cost = (row) => row.annual_cost + (item.price_breaks ? row.annual_purchase_cost : 0);
  const columns = [
    [label, (row) => percent(row.level)],
    ["Order", (row) => quantity(row.order_quantity), "number"],
    ["At", (row) => quantity(row.reorder_point), "number"],
    ["Cost a year", (row) => money(cost(row)), "number"],
  ];
  return card(
    "Cost against service",
    costAgainstService(solved.map((row) => [row.level, cost(row)]), [item[target], cost(policy)], label),
    table("Cost against service", columns, solved.filter(({ level }) => level === item[target] || LISTED.includes(level))),
    item.price_breaks && quiet("These costs include the purchases."),
  );
}
