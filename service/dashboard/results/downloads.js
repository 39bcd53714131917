// The buttons that save a job's rows.

import { ERP_NAMES } from "../erps.js"; // not a file: service/api/routes/site.py generates it
import { call, withQuery } from "../parts/api.js";
import { busy, button, h, notice, quiet, show } from "../parts/dom.js";
import { counted } from "../parts/format.js";

// The file is fetched, because a plain link can neither send the API key nor show a refusal.
async function save(path, state) {
  show(state, busy("Preparing the file…"));
  try {
    const [file, headers] = await call(path, { read: async (response) => [await response.blob(), response.headers] });
    const [, download] = headers.get("Content-Disposition").match(/filename="(.*?)"/);
    const leftOut = Number(headers.get("Orderpoint-Rows-Left-Out"));
    const href = URL.createObjectURL(file);
    h("a", { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    show(state, leftOut > 0 && notice(`The file leaves out ${counted(leftOut, "row")}, whose levels in your ERP will stay as they are.`, "warn"));
  } catch (error) {
    show(state, notice(error.message, "bad"));
  }
}

function menu(label, ...entries) {
  const summary = h("summary", { class: "button" }, label);
  const close = () => ((element.open = false), summary.focus());
  const list = h("div", { onclick: ({ target }) => target.closest("button") && close() }, entries);
  const element = h("details", { class: "menu", onkeydown: ({ key }) => key === "Escape" && close() }, summary, list);
  // Not on losing focus, since Safari gives none to a button that is clicked.
  const closeUnlessWithin = ({ target }) => element.contains(target) || (element.open = false);
  element.addEventListener("toggle", () => {
    for (const kind of ["pointerdown", "focusin"]) document[element.open ? "addEventListener" : "removeEventListener"](kind, closeUnlessWithin);
  });
  return element;
}

// `selection` returns the table's current search, filters and order. `state` is the element that shows progress or a refusal.
export function downloadButtons(path, state, selection = null) {
  const saving = (label, parameters, kind) => button(label, () => save(withQuery(path, { ...selection?.(), ...parameters }), state), kind);
  const plain = [saving("Download Excel", { format: "xlsx" }), saving("Download CSV", { format: "csv" })];
  if (!selection) return h("div", { class: "actions downloads" }, plain);
  const imports = Object.entries(ERP_NAMES).map(([layout, name]) => saving(name, { layout }));
  return h(
    "div",
    { class: "actions downloads" },
    plain,
    saving("Download the report", { layout: "report" }),
    menu("For your ERP", quiet("An import file for"), imports),
  );
}
