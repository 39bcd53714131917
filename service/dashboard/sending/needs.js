// What to ask for, given the fields that have columns. The service has the last word when the files are sent.

import { AIMS, DEMAND, DEMAND_STD, LEAD_TIME, LEAD_TIME_STD } from "../parts/fields.js";

const BOUNDED = "lead_time_demand_max";

// Any of `fields` meets a need, and `setting` is one of the names of the control that can stand in for a column.
const NEEDS = [
  { fields: [...DEMAND, "demand_history"], forecast: true, lack: "No column holds the demand. Pick its column above, or add a sales history." },
  {
    fields: [...DEMAND_STD, "lead_time_demand_std", ...LEAD_TIME_STD, "distribution", "demand_history", BOUNDED],
    forecast: true,
    setting: "distribution",
    lack: "No column says how much demand varies. Pick one above or, for slow movers, choose Poisson.",
  },
  { fields: [...LEAD_TIME, "lead_time_demand_mean", BOUNDED], setting: "lead_time_days" },
  { fields: ["order_cost"], setting: "order_cost" },
  { fields: ["unit_cost", "holding_cost"], setting: "unit_cost" },
  { fields: ["holding_rate", "holding_cost"], setting: "holding_rate" },
  { fields: AIMS, setting: "target_fill_rate" },
];

// Each comes with the unused columns that might meet it.
export function unmetNeeds(uploads) {
  const columns = uploads.flatMap((upload) => upload.columns.map((column) => ({ upload, column, meaning: upload.meaningOf(column) })));
  const given = new Set(columns.map(({ meaning }) => meaning));
  const isPlan = uploads.some((upload) => upload.isHistory);
  const unmet = NEEDS.filter(({ fields, forecast }) => !(forecast && isPlan) && !fields.some((name) => given.has(`column.${name}`)));
  const unused = columns.filter(({ meaning, column }) => !meaning && column.might_be.length);
  const firstFor = (column) => unmet.find(({ fields }) => fields.includes(column.might_be[0]));
  return unmet.map((need) => ({ ...need, likely: unused.filter(({ column }) => firstFor(column) === need) }));
}
