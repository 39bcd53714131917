// A policy: what to do, what it costs, and what to beware of.

import { figures, h, notice, quiet, table } from "../parts/dom.js";
import { money, moneyLike, percent, quantity, rough, words } from "../parts/format.js";
import { warningText, warningTitle } from "../parts/warnings.js";

const PARTS = ["ordering", "holding", "stockout"];

export function costBreakdown(costs) {
  const bars = PARTS.map((part) => {
    const bar = h("span", { class: part });
    bar.style.flexGrow = costs[`annual_${part}_cost`] / costs.annual_cost || 0;
    return bar;
  });
  const format = costs.annual_cost < 10_000 ? money : moneyLike(costs.annual_cost);
  const key = (part) => [h("span", { class: `key ${part}` }), words(part)];
  return [
    figures([
      ["Cost a year", format(costs.annual_cost)],
      ...PARTS.map((part) => [key(part), format(costs[`annual_${part}_cost`])]),
    ]),
    h("div", { class: "bars", "aria-hidden": "true" }, bars),
  ];
}

function advice({ order_quantity, reorder_point }) {
  if (!order_quantity) return "Order nothing";
  if (reorder_point === -1) return `Hold none, and order ${quantity(order_quantity)} when a customer does`;
  return `Order ${quantity(order_quantity)} when stock falls to ${quantity(reorder_point)}`;
}

function againstToday(policy, item) {
  const today = { ...item, ...policy };
  const lines = [
    ["Order quantity", "order_quantity", quantity],
    ["Reorder point", "reorder_point", quantity],
    ["Fill rate", "fill_rate", percent],
    ["Stock value", "average_stock_value", money],
    ["Cost a year", "annual_cost", money],
    ["price_breaks" in item && "Purchases a year", "annual_purchase_cost", money],
  ].filter(([label, name]) => label && today[`current_${name}`] != null);
  const columns = [
    ["Against today", ([label]) => label],
    ["Today", ([, name, format]) => format(today[`current_${name}`]), "number"],
    ["New", ([, name, format]) => format(policy[name]), "number"],
  ];
  const saving = policy.annual_saving;
  const [before, after] = saving < 0 ? ["It costs ", " a year more."] : ["It saves ", " a year."];
  return [
    lines.length > 0 && table("Against today", columns, lines),
    saving != null && h("p", {}, before, h("strong", {}, money(Math.abs(saving))), after),
  ];
}

// `item` is what it was solved from, and `columns` the headers of its file, where those are known.
export function policyView(policy, item = {}, columns = {}) {
  const how = [policy.distribution && `${words(policy.distribution)} demand`, words(policy.method), `${words(policy.cost_model)} cost`];
  const given = (label, value, format) => value != null && [label, format(value)];
  return h(
    "section",
    { class: "card" },
    quiet([policy.sku, policy.location, ...how].filter(Boolean).join(" · ")),
    h("h2", { class: "advice" }, advice(policy)),
    quiet("Stock means what is on hand and on order, less backorders."),
    policy.warnings.map((warning) => notice([h("strong", {}, `${warningTitle(warning.code)}. `), warningText(warning, columns)], "warn")),
    figures([
      ["Fill rate", percent(policy.fill_rate)],
      ["Service level", percent(policy.cycle_service_level)],
      ["Safety stock", rough(policy.safety_stock)],
      ["Orders a year", rough(policy.orders_per_year)],
      given("Average stock", policy.average_stock, rough),
      given("Stock value", policy.average_stock_value, money),
      given("One order lasts", policy.cover_days, (days) => `${rough(days)} days`),
      given("Unit cost paid", "price_breaks" in item ? policy.unit_cost : null, (cost) => (cost < 1 ? quantity(cost) : money(cost))),
      given("Purchases a year", "price_breaks" in item ? policy.annual_purchase_cost : null, money),
    ]),
    costBreakdown(policy),
    againstToday(policy, item),
  );
}
