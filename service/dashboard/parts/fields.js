// The fields of an item, in a planner's words.

const PERIODS = { annual: "a year", monthly: "a month", weekly: "a week", daily: "a day" };
const SPANS = ["days", "weeks", "months"];
const each = (keys, entry) => Object.fromEntries(keys.map(entry));

export const FIELDS = {
  sku: { label: "SKU", text: true },
  location: { label: "Location", text: true },
  ...each(Object.entries(PERIODS), ([key, period]) => [`${key}_demand`, { label: "Demand", unit: `units ${period}` }]),
  ...each(Object.entries(PERIODS), ([key, period]) => [
    `${key}_demand_std`,
    { label: "Deviation of demand", unit: `units ${period}` },
  ]),
  ...each(SPANS, (unit) => [`lead_time_${unit}`, { label: "Lead time", unit }]),
  ...each(SPANS, (unit) => [`lead_time_std_${unit}`, { label: "Deviation of lead time", unit }]),
  distribution: {
    label: "Distribution",
    choices: {
      normal: "Normal: steady demand",
      gamma: "Gamma: demand that varies a lot",
      poisson: "Poisson: a slow mover",
      negative_binomial: "Negative binomial: a lumpy slow mover",
      exponential: "Exponential",
      triangular: "Triangular: least, likeliest and most",
      uniform: "Uniform: least and most",
    },
  },
  lead_time_demand_mean: { label: "Mean demand in the lead time", unit: "units" },
  lead_time_demand_std: { label: "Deviation of demand in the lead time", unit: "units" },
  lead_time_demand_min: { label: "Least demand in the lead time", unit: "units" },
  lead_time_demand_mode: { label: "Likeliest demand in the lead time", unit: "units" },
  lead_time_demand_max: { label: "Most demand in the lead time", unit: "units" },
  order_cost: { label: "Order cost", unit: "per order" },
  holding_cost: { label: "Holding cost", unit: "per unit a year" },
  unit_cost: { label: "Unit cost", unit: "per unit" },
  holding_rate: { label: "Holding rate", unit: "% a year", percent: true },
  target_cycle_service_level: { label: "Service level", unit: "% of cycles", percent: true },
  target_fill_rate: { label: "Fill rate", unit: "% of demand", percent: true },
  stockout_cost_per_unit: { label: "Stockout cost", unit: "per unit short" },
  stockout_cost_per_occasion: { label: "Stockout cost", unit: "per occasion" },
  stockout_cost_per_year: { label: "Stockout cost", unit: "per year out" },
  stockout_cost_per_unit_year: { label: "Stockout cost", unit: "per unit-year short" },
  min_order_quantity: { label: "Minimum order", unit: "units" },
  max_order_quantity: { label: "Maximum order", unit: "units" },
  order_multiple: { label: "Pack size", unit: "units" },
  current_order_quantity: { label: "Order quantity today", unit: "units" },
  current_reorder_point: { label: "Reorder point today", unit: "units" },
  min_safety_stock: { label: "Minimum safety stock", unit: "units" },
  whole_units: { label: "Quantities", choices: { true: "Whole units", false: "Any amount, as by weight" } },
  cost_model: { label: "Cost model", choices: { classic: "Classic", exact: "Exact" } },
  method: {
    label: "Method",
    choices: {
      analytic: "Analytic",
      pattern_search: "Pattern search",
      graphical: "Graphical",
      approximation: "Approximation",
    },
  },
};

const named = (pattern) => Object.keys(FIELDS).filter((name) => pattern.test(name));
export const DEMAND = named(/_demand$/);
export const DEMAND_STD = named(/(al|ly)_demand_std$/);
export const LEAD_TIME = SPANS.map((unit) => `lead_time_${unit}`);
export const LEAD_TIME_STD = named(/^lead_time_std/);
export const AIMS = named(/^(target|stockout)/);

export function title(name) {
  const { label, unit } = FIELDS[name] ?? { label: name };
  return unit ? `${label} (${unit})` : label;
}

// The API speaks to programs. This turns its field names into the labels on the page.
export const plainly = (message) =>
  message
    .replace(/ It is a fraction: .*/, "")
    .replace(/([Ss])end (cost_model|distribution)/g, (_, s, name) => `${s}et “${FIELDS[name].label}” to`)
    .replace(/\b[a-z]+(_[a-z]+)+\b/g, (name) => (FIELDS[name] ? `“${FIELDS[name].label}”` : name.replaceAll("_", " ")));

// An error's message at its field. The page takes targets in per cent, and the API as fractions.
export const complaint = ({ field, code, message }) =>
  code === "out_of_range" && field.startsWith("target") ? "Must be above 0 and below 100." : plainly(message);
