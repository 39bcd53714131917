// The form for one item. It shows, and sends, only the fields that its choices need.

import { control, fieldControl, folded, fractionDoubt, grid, group, select } from "../parts/controls.js";
import { AIMS, complaint, DEMAND, DEMAND_STD, FIELDS, LEAD_TIME, LEAD_TIME_STD, title } from "../parts/fields.js";

const choice = (label, choices) => control(label, select(choices));

function numberFrom(text, percent) {
  if (percent && fractionDoubt(text)) throw new RangeError(fractionDoubt(text));
  text = percent ? text.replace(/\s*%$/, "") : text;
  if (/^-?[1-9]\d{0,2},\d{3}$/.test(text)) {
    throw new RangeError(`That could be either number. Write ${text.replace(",", "")} or ${text.replace(",", ".")}.`);
  }
  if (!/^-?(\d+[.,]?\d*|[.,]\d+)$/.test(text)) throw new RangeError("Write a plain number, such as 1200 or 2.5.");
  return Number(text.replace(",", ".") + (percent ? "e-2" : ""));
}

export class ItemForm {
  #fields = [];
  #needs = new Map();

  constructor() {
    const when = (needed, shown) => (this.#needs.set(shown, needed), shown);
    const field = (names, needed = () => true, none) => {
      this.#fields.push(when(needed, fieldControl(names, none)));
      return this.#fields.at(-1);
    };
    const distribution = field("distribution");
    const is = (...kinds) => kinds.includes(distribution.input.value);
    const bounded = () => is("triangular", "uniform");
    const varies = () => is("normal", "gamma", "negative_binomial");
    const demand = field(DEMAND);
    const deviation = field(DEMAND_STD, () => by("periods") && varies());
    demand.units.addEventListener("change", () => deviation.input.value || deviation.set(`${demand.name()}_std`, ""));
    this.basis = choice("What I know", [["periods", "The lead time"], ["direct", "Demand in the lead time"]]);
    const by = (basis) => !bounded() && this.basis.input.value === basis;
    this.holding = choice("Cost of holding", [["rate", "A share of the unit cost"], ["direct", "A cost per unit"]]);
    const holds = (how) => () => this.holding.input.value === how;
    this.aim = choice("Decide safety stock by", [...AIMS.map((name) => [name, title(name)]), ["all", "Several of these"]]);

    this.sections = [
      group("Item", grid(field("sku"), field("location"))),
      group("Demand", grid(
        demand,
        distribution,
        when(() => !bounded(), this.basis),
        field(LEAD_TIME, () => by("periods")),
        deviation,
        field(LEAD_TIME_STD, () => by("periods") && varies()),
        field("lead_time_demand_mean", () => by("direct")),
        field("lead_time_demand_std", () => by("direct") && varies()),
        field("lead_time_demand_min", bounded),
        field("lead_time_demand_mode", () => is("triangular")),
        field("lead_time_demand_max", bounded),
      )),
      group("Costs", grid(
        field("order_cost"),
        this.holding,
        field("holding_cost", holds("direct")),
        field("unit_cost", holds("rate")),
        field("holding_rate", holds("rate")),
      )),
      group("Service", grid(this.aim, AIMS.map((name) => field(name, () => [name, "all"].includes(this.aim.input.value))))),
      folded("Supplier limits", grid(field("min_order_quantity"), field("max_order_quantity"), field("order_multiple"))),
      folded("Today’s policy", grid(field("current_order_quantity"), field("current_reorder_point"))),
      folded("Model and method", grid(
        field("cost_model", undefined, "Automatic"),
        field("method", undefined, "Automatic"),
        field("whole_units", () => !is("poisson", "negative_binomial")),
        field("min_safety_stock"),
      )),
    ];
    this.refresh();
  }

  refresh() {
    for (const [{ element }, needed] of this.#needs) element.hidden = !needed();
  }

  get #shown() {
    return this.#fields.filter(({ element }) => !element.hidden);
  }

  // For an item whose lead-time demand and holding cost are given directly.
  fill(item) {
    for (const field of this.#fields) {
      const name = field.names.find((name) => name in item);
      field.complain("");
      field.set(name ?? field.names[0], item[name] ?? field.input.options?.[0].value ?? "");
    }
    this.basis.input.value = this.holding.input.value = "direct";
    this.aim.input.value = AIMS.find((name) => name in item);
    this.refresh();
  }

  // The item, or null if a field holds something that is not a number.
  read() {
    const item = {};
    let readable = true;
    for (const field of this.#shown) {
      const [name, value] = [field.name(), field.input.value.trim()];
      const { text, choices, percent } = FIELDS[name];
      field.complain("");
      try {
        if (value) item[name] = name === "whole_units" ? value === "true" : text || choices ? value : numberFrom(value, percent);
      } catch (error) {
        field.complain(error.message);
        readable = false;
      }
    }
    return readable ? item : null;
  }

  // Puts each error at its field, and returns those that have none on the page.
  complain(errors) {
    const standIns = {
      holding_cost: ["unit_cost", "holding_rate"],
      lead_time_demand_mean: LEAD_TIME,
      lead_time_demand_std: DEMAND_STD,
      stockout_cost_per_unit: AIMS,
    };
    return errors.filter(({ field: name, code, message }) => {
      const among = (names) => this.#shown.filter((field) => field.names.some((own) => names.includes(own)));
      const places = among([name]).length ? among([name]) : among(standIns[name] ?? []);
      if (code === "required") message = places.length > 2 ? "Fill in at least one of these." : "Fill this in.";
      for (const place of places) place.complain(complaint({ field: name, code, message }));
      return !places.length;
    });
  }
}
