// What could not be used: a job's failed rows, and a history's refused lines.

import { call } from "../parts/api.js";
import { busy, button, h, notice, quiet, show, table } from "../parts/dom.js";
import { counted, quantity } from "../parts/format.js";
import { Pager } from "../parts/pager.js";
import { plainly } from "../parts/wording.js";
import { downloadButtons } from "./downloads.js";
import { faultsOf } from "./rows.js";

const PAGE_ROWS = 5;

export async function failedRowsCard(job, signal) {
  const [rows, saving] = [h("div", {}, busy("Loading rows…")), h("div")];
  const pager = new Pager(load);

  async function load() {
    try {
      const page = await call(`${job.links.errors}?${pager.query({ limit: PAGE_ROWS })}`, { signal });
      const byLine = job.history || page.items.every((row) => row.line != null);
      const columns = [
        [byLine ? "Line" : "Row", (row) => quantity(byLine ? row.line : row.row), "number slim"],
        ["Item", (row) => [row.sku, row.location].filter(Boolean).join(" · "), "id slim"],
        ["What is wrong", (row) => faultsOf(row, job)],
      ];
      pager.arrived(page);
      show(rows, table("Failed rows", columns, page.items));
    } catch (error) {
      show(rows, notice(error.message, "bad"), button("Try again", load));
    }
  }

  await load();
  const heading = h("h2", {}, `${counted(job.rows_failed, "row")} with no policy`);
  const top = h("div", { class: "heading" }, heading, downloadButtons(job.links.errors, saving));
  const advice = job.history ? "Correct these in your files, and send them again." : "Download these rows, correct them, and send that file.";
  return h("section", { class: "card" }, top, quiet(`They are not in the totals. ${advice}`), saving, rows, pager.element);
}

export function refusedLines({ refused, lines_refused }) {
  const fault = ({ column, value, ...cause }) => h("p", {}, column && `${column} is ${value ? `“${value}”` : "empty"}. `, plainly(cause));
  return [
    refused.length < lines_refused && quiet(`The first ${quantity(refused.length)}:`),
    table("Refused lines", [["Line", ({ line }) => quantity(line), "number slim"], ["What is wrong", fault]], refused),
  ];
}
