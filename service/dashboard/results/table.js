// The table of a job's rows. Its search, filters, order and page live in the address.

import { here, jobAddress, rowAddress } from "../parts/address.js";
import { call, withQuery } from "../parts/api.js";
import { select } from "../parts/controls.js";
import { busy, button, h, notice, quiet, show, table } from "../parts/dom.js";
import { counted, moneyLike, quantity, rough, roughPercent } from "../parts/format.js";
import { warningText, warningTitle } from "../parts/warnings.js";
import { downloadButtons } from "./downloads.js";
import { itemName, offeredOf } from "./rows.js";

const [PAGE_ROWS, TYPING_PAUSE] = [50, 250];
const ALWAYS = ["row", "status", "sku", "location", "description", "warnings", "errors"];
// Those that a phone has room for are `vital`, and those with no format are money.
const FIGURES = [
  { name: "order_quantity", heading: "Order", format: quantity, today: "current_order_quantity", vital: true },
  { name: "reorder_point", heading: "When stock is", format: quantity, today: "current_reorder_point", vital: true },
  { name: "annual_demand", heading: "Demand a year", format: (units) => rough(units >= 100 ? Math.round(units) : units) },
  { name: "fill_rate", heading: "Fill rate", format: roughPercent, today: "current_fill_rate" },
  { name: "average_stock_value", heading: "Stock value", today: "current_average_stock_value" },
  { name: "annual_cost", heading: "Cost a year" },
  { name: "annual_saving", heading: "Saving a year" },
];

export class ResultsTable {
  #rows = h("div", { class: "results" }, busy("Loading rows…"));
  #filters = h("div", { class: "filters", role: "group", "aria-label": "Filters" });
  #count = h("p", { class: "quiet", role: "status" });
  #pages = h("div", { class: "actions" });
  #loading = null;
  #typing = null;

  constructor(job, offered, signal) {
    Object.assign(this, { job, offered, signal });
    const format = moneyLike(job.summary.annual_cost / job.rows_solved);
    this.figures = FIGURES.filter(({ name }) => offered.includes(name)).map((figure) => ({ format, ...figure }));
    this.search = h("input", { type: "search", "aria-label": "Search", placeholder: "Search the items", oninput: () => this.#typed() });
    const orders = this.figures.map(({ name, heading }) => [`-${name}`, `${heading}, most first`]);
    this.order = select([["", "As in the file"], ...orders], { class: "on-phone", "aria-label": "Order of rows" });
    this.order.addEventListener("change", () => (location.hash = this.#with({ sort: this.order.value })));
    const saving = h("div");
    this.element = h(
      "section",
      { class: "card" },
      h("div", { class: "heading" }, h("h2", { tabindex: -1 }, "Results"), downloadButtons(job.links.results, saving, () => this.#selection)),
      saving,
      h("div", { class: "finding" }, this.search, this.order, this.#filters),
      this.#count,
      this.#rows,
      this.#pages,
    );
    addEventListener("hashchange", (event) => here().path === jobAddress(job) && this.#moved(event), { signal });
    signal.addEventListener("abort", () => clearTimeout(this.#typing));
  }

  get #selection() {
    const { search, status, warning, sort } = here().query;
    return Object.fromEntries(Object.entries({ search, status, warning, sort }).filter(([, value]) => value));
  }

  // The address with these changes, on the first page unless they name another.
  #with(changes) {
    return jobAddress(this.job, { ...this.#selection, ...changes });
  }

  // One search is one step of Back, however many keys it took.
  #typed() {
    clearTimeout(this.#typing);
    this.#typing = setTimeout(() => {
      this.#typing = null;
      const next = this.#with({ search: this.search.value.trim() });
      if (this.#selection.search && this.search.value.trim()) location.replace(next);
      else location.hash = next;
    }, TYPING_PAUSE);
  }

  async #moved({ oldURL }) {
    const before = here(new URL(oldURL).hash).query;
    const fromElsewhere = !this.element.contains(document.activeElement) && Object.keys(here().query).length > 0;
    const focused = document.activeElement.dataset.role; // links are made afresh, and the new one takes the focus
    await this.load();
    const successor = this.element.querySelector(`[data-role="${focused}"]`) ?? this.element.querySelector("h2");
    if (focused || fromElsewhere) successor.focus({ preventScroll: true });
    if (fromElsewhere || before.page !== here().query.page || this.element.getBoundingClientRect().top < 0) this.element.scrollIntoView();
  }

  async load() {
    this.#loading?.abort();
    const signal = AbortSignal.any([this.signal, (this.#loading = new AbortController()).signal]);
    const [selection, number] = [this.#selection, Math.max(parseInt(here().query.page) || 1, 1)];
    if (!this.#typing && this.search.value.trim() !== (selection.search ?? "")) this.search.value = selection.search ?? "";
    this.order.value = selection.sort ?? "";
    this.#rows.ariaBusy = "true";
    const wanted = [...ALWAYS, ...this.figures.flatMap(({ name, today }) => [name, today])];
    const fields = offeredOf(wanted, this.offered) + (this.job.columns.kept.length ? ",kept" : "");
    const first = (number - 1) * PAGE_ROWS + 1;
    try {
      const page = await call(withQuery(this.job.links.results, { ...selection, fields, limit: PAGE_ROWS, cursor: first }), { signal });
      this.#show(page, selection, number, first);
    } catch (error) {
      if (signal.aborted) return;
      show(this.#rows, notice(error.message, "bad"), h("div", { class: "actions" }, button("Try again", () => this.load()), this.#showAll()));
      for (const part of [this.#count, this.#pages]) show(part);
    }
    this.#rows.ariaBusy = null;
  }

  #showAll() {
    return h("a", { class: "button", href: jobAddress(this.job), "data-role": "all" }, "Show all rows");
  }

  #show({ items, total, next_cursor }, selection, number, first) {
    const filtered = selection.search || selection.status || selection.warning;
    const warning = items[0]?.warnings.find(({ code }) => code === selection.warning);
    const matching = `${quantity(total)} of ${counted(this.job.rows_total, "row")} ${total === 1 ? "matches" : "match"}. Downloads hold only these.`;
    show(this.#filters, this.#chips(selection));
    show(this.#count, filtered && total > 0 && matching);
    show(
      this.#rows,
      warning && notice(warningText(warning, this.job.columns.mapped), "warn"),
      items.length ? table("Results", this.#columns(selection), items) : h("div", { class: "empty" }, h("p", {}, "No rows match."), this.#showAll()),
    );
    const turn = (label, to, possible) => {
      const target = possible ? { href: this.#with({ page: to > 1 && to }) } : { role: "link", "aria-disabled": "true", tabindex: -1 };
      return h("a", { class: "button", "data-role": label, ...target }, label);
    };
    const turns = [turn("Previous", number - 1, number > 1), turn("Next", number + 1, next_cursor)];
    const span = quiet(`${quantity(first)} to ${quantity(first + items.length - 1)} of ${quantity(total)}`);
    show(this.#pages, total > PAGE_ROWS && items.length > 0 && [turns, span]);
  }

  #chips({ status, warning }) {
    const chip = (role, label, count, chosen, changes, kind = "") => {
      const href = this.#with({ status: null, warning: null, ...(!chosen && changes) });
      const attributes = { class: `chip ${kind}`, href, "aria-current": chosen && "true", "data-role": role };
      return h("a", attributes, `${label} `, h("strong", {}, quantity(count)));
    };
    const warnings = Object.entries(this.job.summary.warnings).sort(([, a], [, b]) => b - a);
    return [
      chip("all", "All", this.job.rows_total, !status && !warning, {}),
      this.job.rows_failed > 0 && chip("failed", "Failed", this.job.rows_failed, status === "error", { status: "error" }, "failed"),
      warnings.map(([code, count]) => chip(code, warningTitle(code), count, warning === code, { warning: code }, "caution")),
    ];
  }

  #columns({ sort }) {
    // A click sorts, a second one reverses, and a third goes back to the file's order.
    const sorted = (label, name, orders, cell, kind) => {
      const link = h("a", { href: this.#with({ sort: orders[orders.indexOf(sort) + 1] }), "data-role": `sort-${this.offered.indexOf(name)}` }, label);
      return [link, cell, kind, orders.includes(sort) && (sort.startsWith("-") ? "descending" : "ascending")];
    };
    const byText = (label, name, cell, kind) => sorted(label, name, [name, `-${name}`], cell, kind);
    const figure = ({ name, heading, format, today, vital }) => {
      const unstocked = (row) => name === "reorder_point" && row[name] === -1 && h("small", {}, "hold none");
      const cell = (row) => [format(row[name]), unstocked(row), row[today] != null && h("small", {}, `today ${format(row[today])}`)];
      return sorted(heading, name, [`-${name}`, name], cell, vital ? "number vital" : "number spare");
    };
    const item = (row) => [
      h("a", { href: rowAddress(this.job, row.row, here().query), "data-row": row.row }, itemName(row)),
      row.description && h("small", {}, row.description),
    ];
    const notes = (row) => [
      row.status === "error" && h("span", { class: "badge failed" }, row.errors[0].code === "cancelled" ? "Not reached" : "Failed"),
      row.warnings.map(({ code }) =>
        h("a", { class: "badge caution", href: this.#with({ status: null, warning: code }), "data-role": code }, warningTitle(code)),
      ),
    ];
    return [
      byText("Item", "sku", item, "id"),
      ...this.figures.map(figure),
      ...this.job.columns.kept.map((header) => byText(header, `kept.${header}`, (row) => row.kept[header], "id spare")),
      ["Notes", notes, "notes"],
    ];
  }
}
