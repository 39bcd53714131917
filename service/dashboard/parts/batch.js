// A finished catalogue: its summary, its failed rows and its results.

import { call } from "./api.js";
import { canResend, nameColumns } from "../pages/catalogue-page.js";
import { folded } from "./controls.js";
import { busy, button, card, figures, h, notice, show, table } from "./dom.js";
import { FIELDS, plainly, title } from "./fields.js";
import { counted, money, percent, quantity, rough, words } from "./format.js";
import { Pager } from "./pager.js";
import { costBreakdown } from "../item/policy.js";

export function batchView(job) {
  const { mapped, kept } = job.columns;
  const ids = [["Row", (row) => quantity(row.row), "number"], ["SKU", (row) => row.sku, "id"]];
  if (mapped.location) ids.push(["Location", (row) => row.location, "id"]);
  const faults = (row) => row.errors.map((error) => h("p", {}, fault(error, mapped)));
  const remarks = (row) => [
    row.status === "error" && h("span", { class: "badge failed" }, "Failed"),
    row.warnings.map(({ code, message }) => h("span", { class: "badge cancelled", title: plainly(message) }, words(code))),
  ];
  const figure = (heading, name, format) => [heading, (row) => format(row[name]), "number"];
  const results = [
    ...ids,
    ...kept.map((header) => [header, (row) => row.kept[header], "id"]),
    figure("Order", "order_quantity", quantity),
    figure("When stock is", "reorder_point", quantity),
    figure("Safety stock", "safety_stock", rough),
    figure("Cost a year", "annual_cost", money),
    figure("Fill rate", "fill_rate", percent),
    ...(job.summary.rows_compared ? [figure("Saving a year", "annual_saving", money)] : []),
    ["Notes", remarks, "notes"],
  ];
  const advice = h("p", { class: "quiet" }, "Download these rows, correct them, and send that file.");
  return [
    summaryCard(job),
    job.rows_failed > 0 && rowsCard(job, "errors", "Failed rows", [...ids, ["What is wrong", faults]], advice),
    rowsCard(job, "results", "Results", results),
  ];
}

function fault({ field, message, value }, mapped) {
  const where = field in FIELDS && h("strong", {}, mapped[field] ?? title(field), value != null && ` is “${value}”`, ". ");
  return [where, plainly(message)];
}

function summaryCard(job) {
  const { summary, columns } = job;
  const tallies = (group, kind) =>
    Object.entries(group).map(([code, count]) => h("span", { class: `badge ${kind}` }, `${words(code)}: ${counted(count, "row")}`));
  const read = table("Columns", [["Header", ([, header]) => header], ["Read as", ([name]) => title(name)]], Object.entries(columns.mapped));
  const headers = [...new Set([...columns.ignored, ...columns.kept, ...Object.values(columns.mapped)])];
  return card(
    "Summary",
    job.warnings.map(({ message }) => notice(message, "warn")),
    costBreakdown(summary),
    summary.rows_compared > 0 &&
      figures([
        ["Rows compared with today", quantity(summary.rows_compared)],
        ["Their cost a year today", money(summary.current_annual_cost)],
        ["Saving a year", money(summary.annual_saving)],
      ]),
    h("p", { class: "notes" }, tallies(summary.errors, "failed"), tallies(summary.warnings, "cancelled")),
    columns.ignored.length > 0 &&
      h(
        "div",
        { class: "heading" },
        h("p", { class: "quiet" }, `Columns not used: ${columns.ignored.join(", ")}`),
        canResend(job) && button("Name a column and send again", () => nameColumns(headers)),
      ),
    folded("How the columns were read", read),
  );
}

function rowsCard(job, which, heading, columns, advice) {
  const [rows, meanings, state] = [h("div", {}, busy("Loading rows…")), h("div"), h("div")];
  const pager = new Pager(load);

  async function load() {
    try {
      const page = await call(`${job.links[which]}?${pager.query({ limit: which === "errors" ? 10 : 50 })}`);
      const warnings = new Map(page.items.flatMap((row) => row.warnings ?? []).map(({ code, message }) => [code, message]));
      pager.arrived(page);
      show(rows, table(heading, columns, page.items));
      show(meanings, [...warnings].map(([code, message]) => h("p", { class: "quiet" }, h("strong", {}, `${words(code)}: `), plainly(message))));
    } catch (error) {
      show(rows, notice(error.message, "bad"), button("Try again", load));
    }
  }

  async function download(format) {
    show(state, busy("Preparing the file…"));
    try {
      const href = URL.createObjectURL(await call(`${job.links[which]}?format=${format}`, { read: "blob" }));
      h("a", { href, download: `${which === "errors" ? "failed-rows" : "policies"}-${job.id.slice(0, 8)}.${format}` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
      show(state);
    } catch (error) {
      show(state, notice(error.message, "bad"));
    }
  }

  load();
  const downloads = h("div", { class: "actions" }, button("Download Excel", () => download("xlsx")), button("Download CSV", () => download("csv")));
  const top = h("div", { class: "heading" }, h("h2", {}, heading), downloads);
  return h("section", { class: "card" }, top, advice, state, rows, pager.element, meanings);
}
