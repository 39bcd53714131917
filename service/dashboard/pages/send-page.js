// Takes a sales history, with or without an item list, or a catalogue.

import { jobAddress } from "../parts/address.js";
import { call } from "../parts/api.js";
import { busy, button, h, notice, quiet, show } from "../parts/dom.js";
import { Draft } from "../sending/draft.js";
import { PLAN_INPUTS } from "../sending/inputs.js";

const SAMPLES = {
  history: { name: "Sample sales history", files: ["sales.csv", "items.csv"] },
  catalogue: { name: "Sample catalogue", files: ["catalogue.csv"] },
};
const picker = h("input", { type: "file", multiple: true, class: "unseen", onchange: () => choose([...picker.files]) });
const [invitation, state, place] = [h("span"), h("div"), h("div")];
const zone = h("label", { class: "drop" }, picker, invitation);
let lastSent = null;
let draft = newDraft();

// Each job starts from a clean page. The one before stays within reach, to be changed and sent again.
function newDraft() {
  const made = new Draft({
    onChange() {
      if (made !== draft) return;
      redraw();
      if (!made.uploads.length) picker.focus();
    },
    onSent(job) {
      [lastSent, draft] = [{ id: job.id, draft: made }, newDraft()];
      location.hash = jobAddress(job);
    },
  });
  return made;
}

function redraw() {
  const count = draft.uploads.length;
  const first = ["Drop your files here, or choose them", "Excel, CSV, JSON, ODS or Parquet, zipped or not"];
  const next = draft.isPlan && count === 1 ? "Add an item list with costs and lead times, if you have one" : "Drop or choose another file";
  show(invitation, h("strong", {}, count ? next : first[0]), !count && h("span", { class: "quiet" }, first[1]));
  zone.classList.toggle("slim", count > 0);
  show(place, count ? draft.element : whatToBring);
}

async function choose(files) {
  picker.value = ""; // so that the same file, once corrected, can be chosen again
  if (files.length > PLAN_INPUTS.length) return show(state, notice("Choose one file, or two: a sales history and its item list.", "bad"));
  if (!files.length) return;
  show(state, busy("Reading the first rows…"));
  await draft.add(files);
  show(state);
}

async function sendSample({ name, files }) {
  const fetched = await Promise.all(files.map(async (file) => new File([await call(`/static/${file}`, { read: "blob" })], file)));
  const sample = newDraft();
  await sample.add(fetched);
  await sample.send(name);
  if (lastSent?.draft !== sample) open(sample); // where it says what went wrong
}

function sampleButton(kind, onError) {
  const pressed = async () => {
    if (made.ariaDisabled) return;
    made.ariaDisabled = "true";
    await sendSample(SAMPLES[kind]).catch(onError);
    made.ariaDisabled = null;
  };
  const made = button(`Try the sample ${kind}`, pressed);
  return made;
}

export const sampleButtons = (onError) => Object.keys(SAMPLES).map((kind) => sampleButton(kind, onError));

function open(other) {
  draft = other;
  redraw();
  location.hash = "#/send";
}

export const canReopen = (job) => job.id === lastSent?.id;

export const reopen = () => open(lastSent.draft);

function wayIn(kind, heading, about) {
  const links = SAMPLES[kind].files.map((file) => [" ", h("a", { href: `/static/${file}`, download: file }, file)]);
  const sample = sampleButton(kind, (error) => show(state, notice(error.message, "bad")));
  return h("section", { class: "card" }, h("h2", {}, heading), h("p", {}, about), h("div", { class: "actions" }, sample, quiet("Or look at", links)));
}

const whatToBring = h(
  "div",
  { class: "pair" },
  wayIn("history", "A sales history", [
    "Order lines, a stock ledger, or a table of sales by week or month. Orderpoint forecasts each item, and shows how its ",
    "policies would have done on your own past. Costs and lead times can come in a second file.",
  ]),
  wayIn("catalogue", "A catalogue", [
    "A row for each item, with its average demand, lead time and costs. Use this if you already have a forecast. ",
    "You can fill in whatever the file lacks.",
  ]),
);

export function sendPage(signal) {
  // The whole window takes the drop: one that missed would open the file in place of the page.
  for (const kind of ["dragover", "dragleave", "drop"]) {
    const onDrag = (event) => {
      event.preventDefault();
      zone.classList.toggle("over", kind === "dragover");
      if (kind === "drop") choose([...event.dataTransfer.files]);
    };
    addEventListener(kind, onDrag, { signal });
  }
  redraw();
  return [
    h("h1", { tabindex: -1 }, "Send a file"),
    h("p", { class: "lead" }, "Bring what you have, to learn for every item how much to order and when."),
    zone,
    state,
    place,
  ];
}
