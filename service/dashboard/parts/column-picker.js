// Lets a planner say which of a file's headers holds a field.

import { control, grid, select } from "./controls.js";
import { button, h, show } from "./dom.js";
import { AIMS, DEMAND, DEMAND_STD, FIELDS, LEAD_TIME, LEAD_TIME_STD, title } from "./fields.js";

// The API names one missing field, but any of these would do in its place.
const WANTED = {
  annual_demand: ["Demand", DEMAND],
  holding_cost: ["Holding cost or unit cost", ["holding_cost", "unit_cost", "holding_rate"]],
  lead_time_demand_mean: ["Lead time", [...LEAD_TIME, "lead_time_demand_mean"]],
  lead_time_demand_std: ["Deviation", [...DEMAND_STD, ...LEAD_TIME_STD, "lead_time_demand_std"]],
  stockout_cost_per_unit: ["Service target or stockout cost", AIMS],
};

export const wanted = (name) => WANTED[name] ?? [FIELDS[name].label, [name]];

export class ColumnPicker {
  #picks = [];
  #headers = [];
  #list = h("div");
  element = h(
    "fieldset",
    { hidden: true },
    h("legend", {}, "Columns"),
    this.#list,
    button("Name another column", () => this.add().input.focus()),
  );

  // Keeps the choices that were made, and drops the questions that were left open.
  offer(headers) {
    this.#headers = headers;
    this.#picks = this.#picks.filter(({ header }) => header.input.value && headers.includes(header.input.value));
    show(this.#list, this.#picks.map(({ element }) => element));
    this.element.hidden = !headers.length;
  }

  add(label = "Another field", names = Object.keys(FIELDS)) {
    const header = control(`${label}: column`, select([["", "Choose a header…"], ...this.#headers.map((name) => [name, name])]));
    // With a choice of units, none is taken for granted.
    const open = names.length > 1 ? [["", "Choose what it holds…"]] : [];
    const field = control(`${label}: it holds`, select([...open, ...names.map((name) => [name, title(name)])]));
    const element = grid(header, field);
    this.#picks.push({ header, field, element });
    this.#list.append(element);
    return header;
  }

  // The query parameters, or null if a column has been chosen and not said to be anything.
  read() {
    const chosen = this.#picks.filter(({ header }) => header.input.value);
    const unsaid = chosen.filter(({ field }) => !field.input.value);
    for (const { field } of unsaid) field.complain("Choose what this column holds.");
    return unsaid.length ? null : chosen.map(({ header, field }) => [`column.${field.input.value}`, header.input.value]);
  }
}
