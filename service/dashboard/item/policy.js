// A policy: what to do, what it costs, and what to beware of.

import { figures, h, notice } from "../parts/dom.js";
import { plainly } from "../parts/fields.js";
import { money, percent, quantity, rough, words } from "../parts/format.js";

const PARTS = ["ordering", "holding", "stockout"];

export function costBreakdown(costs) {
  const bars = PARTS.map((part) => {
    const bar = h("span", { class: part });
    bar.style.flexGrow = costs[`annual_${part}_cost`] / costs.annual_cost || 0;
    return bar;
  });
  const key = (part) => [h("span", { class: `key ${part}` }), words(part)];
  return [
    figures([
      ["Cost a year", money(costs.annual_cost)],
      ...PARTS.map((part) => [key(part), money(costs[`annual_${part}_cost`])]),
    ]),
    h("div", { class: "bars", "aria-hidden": "true" }, bars),
  ];
}

export function policyView(policy) {
  const advice = policy.order_quantity
    ? `Order ${quantity(policy.order_quantity)} when stock falls to ${quantity(policy.reorder_point)}`
    : "Order nothing";
  const about = [policy.sku, policy.location, words(policy.method), `${words(policy.cost_model)} cost`];
  return h(
    "section",
    { class: "card" },
    h("p", { class: "quiet" }, about.filter(Boolean).join(" · ")),
    h("h2", { class: "advice" }, advice),
    h("p", { class: "quiet" }, "Stock means what is on hand and on order, less backorders."),
    policy.warnings.map(({ message }) => notice(plainly(message), "warn")),
    costBreakdown(policy),
    figures([
      ["Safety stock", rough(policy.safety_stock)],
      ["Service level", percent(policy.cycle_service_level)],
      ["Fill rate", percent(policy.fill_rate)],
      ["Orders a year", rough(policy.orders_per_year)],
    ]),
    "annual_saving" in policy &&
      figures([
        ["Cost a year today", money(policy.current_annual_cost)],
        ["Fill rate today", percent(policy.current_fill_rate)],
        ["Saving a year", money(policy.annual_saving)],
      ]),
  );
}
