// The form for one item. It shows only the fields that its choices need, and sends only those that it shows.

import { control, fieldControl, folded, grid, group, select } from "../parts/controls.js";
import { h } from "../parts/dom.js";
import { AIMS, DEMAND, DEMAND_STD, LEAD_TIME, LEAD_TIME_STD, REVIEW, standIns, title } from "../parts/fields.js";
import { complaint } from "../parts/wording.js";
import { textFrom, valueFrom } from "./entries.js";

const choice = (label, choices) => control(label, select(choices));

function historyControl() {
  const input = h("textarea", { rows: 3, placeholder: "Oldest first, such as 12 0 7 ? 9, where ? is unknown. Or paste cells." });
  const made = control("Demand history", input);
  made.element.classList.add("wide");
  return { ...made, names: ["demand_history"], name: () => "demand_history", set: (_, text) => (input.value = text) };
}

export class ItemForm {
  #fields = [];
  #needs = new Map();
  #filled = new Map(); // by field, the text that `fill` put there and the exact value behind it
  #pinned = new Set(); // fields that `fill` had a value for, though the choices would hide them

  constructor() {
    const when = (needed, shown) => (this.#needs.set(shown, needed), shown);
    const add = (made, needed) => (this.#fields.push(when(needed, made)), made);
    const field = (names, needed = () => true, none) => add(fieldControl(names, none), needed);
    this.source = choice("Demand comes from", [["figures", "An average and a deviation"], ["history", "Its history"]]);
    const stated = () => this.source.input.value === "figures";
    const distribution = field("distribution");
    this.source.input.addEventListener("input", () => stated() || distribution.set("distribution", "auto"));
    const is = (...kinds) => kinds.includes(distribution.input.value);
    const bounded = () => is("triangular", "uniform");
    const varies = () => is("normal", "gamma", "negative_binomial", "auto");
    const demand = field(DEMAND, stated);
    const deviation = field(DEMAND_STD, () => stated() && by("periods") && varies());
    demand.units.addEventListener("change", () => deviation.input.value || deviation.set(`${demand.name()}_std`, ""));
    this.basis = choice("What I know", [["periods", "The lead time"], ["direct", "Demand in the lead time"]]);
    const by = (basis) => !bounded() && (stated() ? this.basis.input.value : "periods") === basis;
    this.holding = choice("Cost of holding", [["rate", "A share of the unit cost"], ["direct", "A cost per unit"]]);
    const holds = (how) => () => this.holding.input.value === how;
    this.aim = choice("Decide safety stock by", [...AIMS.map((name) => [name, title(name)]), ["all", "Several of these"]]);

    this.sections = [
      group("Item", grid(field("sku"), field("location"))),
      group("Demand", grid(
        this.source,
        distribution,
        add(historyControl(), () => !stated()),
        field("history_period", () => !stated()),
        demand,
        deviation,
        when(() => stated() && !bounded(), this.basis),
        field(LEAD_TIME, () => by("periods")),
        field(LEAD_TIME_STD, () => by("periods") && varies()),
        field("lead_time_demand_mean", () => by("direct")),
        field("lead_time_demand_std", () => by("direct") && varies()),
        field("lead_time_demand_min", bounded),
        field("lead_time_demand_mode", () => is("triangular")),
        field("lead_time_demand_max", bounded),
        field(REVIEW, () => !bounded() && !is("exponential")),
      )),
      group("Costs", grid(
        field("order_cost"),
        field("unit_cost"),
        this.holding,
        field("holding_cost", holds("direct")),
        field("holding_rate", holds("rate")),
      )),
      group("Service", grid(this.aim, AIMS.map((name) => field(name, () => [name, "all"].includes(this.aim.input.value))))),
      folded("Supplier’s terms", grid(field("min_order_quantity"), field("max_order_quantity"), field("order_multiple"), field("price_breaks"))),
      folded("Limits on stock", grid(field("max_cover_days"), field("allow_no_stock", undefined, "Not set"), field("min_safety_stock"))),
      folded("Today’s policy", grid(field("current_order_quantity"), field("current_reorder_point"))),
      folded("Model and method", grid(
        field("cost_model", undefined, "Automatic"),
        field("method", undefined, "Automatic"),
        field("whole_units", () => !is("poisson", "negative_binomial")),
      )),
    ];
    this.refresh();
  }

  refresh() {
    for (const [field, needed] of this.#needs) field.element.hidden = !needed() && !this.#pinned.has(field);
  }

  get #shown() {
    return this.#fields.filter(({ element }) => !element.hidden);
  }

  // Shows an item. Until the form is changed, `read` returns exactly this item, with any digits that are not shown.
  fill(given) {
    const item = Object.fromEntries(Object.entries(given).filter(([name, value]) => value != null && !(name === "method" && value === "auto")));
    this.#filled.clear();
    this.#pinned.clear();
    for (const field of this.#fields) {
      const name = field.names.find((name) => name in item);
      field.complain("");
      field.set(name ?? field.names[0], name ? textFrom(name, item[name]) : (field.input.options?.[0].value ?? ""));
      if (name) this.#filled.set(field, { text: field.input.value, value: item[name] });
    }
    const aims = AIMS.filter((name) => name in item);
    this.source.input.value = "demand_history" in item ? "history" : "figures";
    this.basis.input.value = "lead_time_demand_mean" in item ? "direct" : "periods";
    this.holding.input.value = "holding_cost" in item ? "direct" : "rate";
    this.aim.input.value = aims.length > 1 ? "all" : (aims[0] ?? AIMS[0]);
    for (const field of this.#filled.keys()) {
      if (!this.#needs.get(field)()) this.#pinned.add(field);
      field.element.closest("details")?.setAttribute("open", "");
    }
    this.refresh();
  }

  // The item, or null if a field holds something that cannot be read.
  read() {
    const item = {};
    let readable = true;
    for (const field of this.#shown) {
      const [name, text, filled] = [field.name(), field.input.value.trim(), this.#filled.get(field)];
      field.complain("");
      try {
        if (text) item[name] = filled?.text === field.input.value ? filled.value : valueFrom(name, text);
      } catch (error) {
        field.complain(error.message);
        readable = false;
      }
    }
    return readable ? item : null;
  }

  // Puts each error at its field, and returns those that have none on the page.
  complain(errors) {
    const among = (names) => this.#shown.filter((field) => field.names.some((own) => names.includes(own)));
    return errors.filter((error) => {
      const name = error.field.replace(/[.[].*/, "");
      const places = among([name]).length ? among([name]) : among(name === "annual_demand" ? ["demand_history"] : standIns(name));
      const fillIn = places.length > 2 ? "Fill in at least one of these." : "Fill this in.";
      for (const place of places) place.complain(error.code === "required" ? fillIn : complaint(error));
      return !places.length;
    });
  }
}
