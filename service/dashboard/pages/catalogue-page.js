// Sends a catalogue. The page is kept, with its file, so that a refused one can be sent again.

import { call } from "../parts/api.js";
import { CatalogueOptions } from "../parts/catalogue-options.js";
import { ColumnPicker, wanted } from "../parts/column-picker.js";
import { busy, button, h, notice, show } from "../parts/dom.js";
import { complaint, title } from "../parts/fields.js";
import { rough } from "../parts/format.js";

const SAMPLE = "/static/catalogue.csv";
const [options, columns] = [new CatalogueOptions(), new ColumnPicker()];
const state = h("div", { tabindex: -1 });
const chosen = h("strong", {}, "Drop a file here, or choose one");
const picker = h("input", { type: "file", class: "unseen", onchange: () => choose(picker.files[0]) });
const zone = h("label", { class: "drop" }, picker, chosen, h("span", { class: "quiet" }, "Excel, CSV or JSON, with one item in each row"));
let [file, lastJob, sending] = [null, null, false];

function choose(dropped) {
  if (!dropped) return;
  if (dropped.name !== file?.name) columns.offer([]);
  [file, lastJob] = [dropped, null];
  picker.value = ""; // so that the same file, once corrected, can be chosen again
  show(chosen, `${file.name} (${rough(file.size / 1024)} KB)`);
  show(state);
}

function complain(text) {
  show(state, notice(text, "bad")).focus();
}

async function upload(body, parameters, onRefused) {
  if (sending) return;
  sending = true;
  show(state, busy("Sending and checking the file…"));
  try {
    const job = await call(`/v1/batches?${new URLSearchParams(parameters)}`, { method: "POST", body });
    show(state);
    location.hash = `#/jobs/${job.id}`;
    return job.id;
  } catch (error) {
    onRefused(error);
  } finally {
    sending = false;
  }
}

function explain({ code, errors, headers, message }) {
  if (headers) columns.offer(headers);
  if (code === "missing_columns") {
    const missing = errors.map(({ field }) => wanted(field));
    for (const [label, names] of missing) columns.add(label, names);
    const labels = missing.map(([label]) => label.toLowerCase()).join("; ");
    return complain(`No column was recognised for: ${labels}. Pick each from the file’s headers, or give it a default, and send again.`);
  }
  if (code === "ambiguous_columns") {
    for (const { field } of errors) columns.add(title(field), [field]);
    return complain("More than one column could hold the same field. Pick the right one, and send again.");
  }
  if (code === "ambiguous_number") {
    options.controlOf("decimal").complain("Choose the mark that the file uses.");
    return complain(errors.map((error) => error.message.replace(/ Send decimal.*/, "")).join(" "));
  }
  if (code.endsWith("_sheet")) options.controlOf("sheet").complain("Name the sheet to read.");
  const placed = errors.filter(({ field }) => options.controlOf(field));
  for (const error of placed) options.controlOf(error.field).complain(complaint(error));
  complain(placed.length && placed.length === errors.length ? "Correct the marked fields, and send again." : message);
}

async function send(event) {
  event.preventDefault();
  if (!file) return complain("Choose a file first.");
  const [named, given] = [columns.read(), options.read()];
  if (!named || !given) return form.querySelector("[aria-invalid]").focus();
  try {
    await file.slice(0, 1).arrayBuffer();
  } catch {
    return complain("The file has changed or moved since you chose it. Choose it again.");
  }
  const parameters = [["name", file.name], ...named, ...given];
  lastJob = await upload(file, parameters, (error) => (error.code ? explain(error) : complain(error.message)));
}

export async function sendSample() {
  const onRefused = (error) => {
    location.hash = "#/catalogue";
    complain(error.message);
  };
  await call(SAMPLE, { read: "blob" }).then((body) => upload(body, { name: "Sample catalogue" }, onRefused), onRefused);
}

export const canResend = (job) => job.id === lastJob;

export function nameColumns(headers) {
  columns.offer(headers);
  columns.add();
  location.hash = "#/catalogue";
}

const form = h(
  "form",
  { class: "card narrow", novalidate: true, onsubmit: send },
  zone,
  h(
    "div",
    { class: "heading" },
    h("p", { class: "quiet" }, "Nothing to hand? ", h("a", { href: SAMPLE, download: "catalogue.csv" }, "Download the sample"), " to see the columns."),
    button("Try the sample catalogue", sendSample),
  ),
  state,
  columns.element,
  options.sections,
  h("div", { class: "actions" }, h("button", { class: "primary" }, "Send the catalogue")),
);

export function cataloguePage(signal) {
  // The whole window takes the drop: one that missed would open the file in place of the page.
  for (const kind of ["dragover", "dragleave", "drop"]) {
    const onDrag = (event) => {
      event.preventDefault();
      zone.classList.toggle("over", kind === "dragover");
      if (kind === "drop") choose(event.dataTransfer.files[0]);
    };
    addEventListener(kind, onDrag, { signal });
  }
  return [
    h("h1", { tabindex: -1 }, "Send a catalogue"),
    h("p", { class: "lead" }, "Each item needs its demand, lead time, costs, and a service target or stockout cost."),
    form,
  ];
}
