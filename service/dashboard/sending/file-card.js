// A chosen file on the page: what it is, and its first rows with each column's meaning above them.

import { fieldControl, folded, grid, select } from "../parts/controls.js";
import { button, h, notice, quiet, show, table } from "../parts/dom.js";
import { FIELDS, FILE_OPTIONS, HISTORY_ROLES, title } from "../parts/fields.js";
import { counted, quantity, rough, words } from "../parts/format.js";
import { plainly } from "../parts/wording.js";

const CATALOGUE = "A catalogue, with a row for each item.";
const SHAPES = {
  lines: "A sales history, with a line for each sale or period.",
  periods_across: "A sales history, with a row for each item and a column for each period.",
  periods_down: "A sales history, with a row for each date and a column for each item.",
};
// A field goes under the first heading that it fits.
const GROUPS = {
  Item: /^(sku|location)$/,
  Demand: /demand|distribution/,
  "Lead time and review": /^lead|^review/,
  Service: /^target|^stockout/,
  Costs: /_cost$|^holding|^price/,
  "Today’s policy": /^current/,
  "Limits and model": /./,
};
const UNUSED = ["", "Not used"];
// What a column stays unless it is named as something else.
const UNNAMED = { description: ["description", "Description"], series: ["series", "Sales of one item"] };
const SERIES_SHOWN = 3;

const size = (bytes) => (bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} KB` : `${rough(bytes / 1e6)} MB`);

function meaningSelect(upload, column, onPick) {
  const heading = (name) => Object.keys(GROUPS).find((label) => GROUPS[label].test(name));
  const fields = Object.keys(FIELDS).filter((name) => !upload.isHistory || !/^(sku|location)$|demand/.test(name));
  const byHeading = Map.groupBy(fields, heading);
  const groups = [
    ["History", upload.isHistory ? Object.entries(HISTORY_ROLES).map(([role, label]) => [`history.${role}`, label]) : []],
    ...Object.keys(GROUPS).map((label) => [label, (byHeading.get(label) ?? []).map((name) => [`column.${name}`, title(name)])]),
  ].filter(([, options]) => options.length);
  const unused = UNNAMED[column.meaning] ?? UNUSED;
  const onchange = () => onPick(upload, column.header, input.value);
  const input = select([unused, ["keep", "Keep in the results"]], { "aria-label": `Meaning of ${column.header}`, onchange });
  input.append(...groups.map(([label, options]) => h("optgroup", { label }, options.map(([value, text]) => h("option", { value }, text)))));
  return input;
}

export class FileCard {
  #selects = new Map();
  #reading = new Map();
  #kind = h("span");

  constructor(upload, isInPlan, { onPick, onReread, onRemove }) {
    Object.assign(this, { upload, isInPlan });
    const { file, preview, problem } = upload;
    const reread = (name, value) => ((upload.reading[name] = value), onReread(upload, name));
    const reading = FILE_OPTIONS.map((name) => {
      const made = fieldControl(name, "Detect");
      this.#reading.set(name, made);
      made.set(name, upload.reading[name] ?? "");
      made.input.addEventListener("change", () => reread(name, made.input.value.trim()));
      return made;
    });
    const howToRead = folded("How to read this file", grid(reading));
    howToRead.open = [400, 422].includes(problem?.status) || reading.some(({ input }) => input.value);
    const [otherName, other] = upload.isHistory ? ["a list of items", "catalogue"] : ["a sales history", "history"];
    const about = preview && h("p", {}, this.#kind, " ", button(`Read it as ${otherName} instead`, () => reread("holds", other), "link"));
    const details = h("span", { class: "quiet" }, size(file.size), preview?.sheet && `, sheet ${preview.sheet}`);
    const name = h("h2", { tabindex: -1 }, file.name, " ", details);
    const forget = button("Forget them", () => (upload.forgetPicks(), onReread(upload)), "link");
    this.element = h(
      "section",
      { class: "card file", "aria-label": file.name },
      h("div", { class: "heading" }, name, button("Remove", () => onRemove(upload))),
      about,
      problem && notice(problem.code === "ambiguous_sheet" ? plainly(problem.missing[0]) : problem.message, "bad"),
      problem?.sheets && h("div", { class: "actions" }, problem.sheets.map((sheet) => button(`Read ${sheet}`, () => reread("sheet", sheet)))),
      upload.recalled && quiet("Your earlier picks for these headers are kept. ", forget),
      preview && this.#firstRows(onPick),
      howToRead,
    );
    this.refresh();
  }

  #firstRows(onPick) {
    const { upload } = this;
    const series = upload.columns.filter(({ meaning }) => meaning === "series");
    const skipped = series.slice(SERIES_SHOWN - 1, -1);
    const hidden = new Set(skipped.length > 1 ? skipped : []);
    const meaning = (column) => {
      const [source, name] = column.meaning?.split(".") ?? [];
      if (source === "series" && upload.shape === "periods_across") return h("span", { class: "meaning fixed" }, "Sales of one period");
      if (name && !(name in (source === "history" ? HISTORY_ROLES : FIELDS))) return h("span", { class: "meaning fixed" }, words(name));
      // The select is invisible and lies over a label, `face`. Unlike a select, that can wrap, so a unit is never cut off.
      const [input, face] = [meaningSelect(upload, column, onPick), h("span", { "aria-hidden": "true" })];
      this.#selects.set(column, { input, face });
      return h("span", { class: "meaning" }, face, input);
    };
    const columns = upload.columns.map((column) => {
      if (!hidden.has(column)) return [[meaning(column), h("span", { class: "header" }, column.header)], (row) => column.values[row]];
      return column === skipped[0] && [`${quantity(skipped.length)} more`, () => "…", "quiet"];
    });
    const rows = upload.columns[0]?.values.keys() ?? [];
    const advice = quiet(`Check what each of its ${counted(upload.columns.length, "column")} is taken to mean.`);
    return [advice, h("div", { class: "preview" }, table(`First rows of ${upload.file.name}`, columns, [...rows]))];
  }

  refresh() {
    show(this.#kind, SHAPES[this.upload.shape] ?? (this.isInPlan ? this.upload.table.about : CATALOGUE));
    for (const [column, { input, face }] of this.#selects) {
      input.value = this.upload.meaningOf(column);
      const isUsed = Boolean(input.value) && !(input.value === "series" && this.upload.shape === "lines");
      const [label, unit] = (isUsed ? input.selectedOptions[0].text : UNUSED[1]).split(/ \((.*)\)/);
      show(face, label, unit && h("small", {}, unit)).parentElement.classList.toggle("used", isUsed);
    }
  }

  raise(name, message) {
    this.#reading.get(name).complain(message);
  }

  // Focuses the option that was just changed, or the heading if there is none.
  focus(name) {
    const input = this.#reading.get(name)?.input;
    input?.closest("details").setAttribute("open", "");
    (input ?? this.element.querySelector("h2")).focus();
  }
}
