// Labelled inputs, each with a place for its error.

import { h } from "./dom.js";
import { term } from "./fields.js";

let made = 0;

export const select = (choices, attributes = {}) =>
  h("select", attributes, choices.map(([value, label]) => h("option", { value }, label)));

export function control(label, input, unit) {
  const id = (input.id = `control-${++made}`);
  const error = h("p", { class: "error", id: `${id}-error`, hidden: true });
  const beside = typeof unit === "string" ? h("span", { class: "unit", id: `${id}-unit` }, unit) : unit;
  input.setAttribute("aria-describedby", `${beside?.id ?? ""} ${error.id}`.trim());
  const entry = h("div", { class: "entry" }, input, beside);
  const element = h("div", { class: "field" }, h("label", { for: id }, label), entry, error);
  const complain = (message) => {
    [error.textContent, error.hidden, input.ariaInvalid] = [message, !message, message ? "true" : null];
    if (message) element.closest("details")?.setAttribute("open", "");
  };
  input.addEventListener("input", () => complain(""));
  return { element, input, complain };
}

// One field, or one of several that differ only in their unit. `none` is the label of a choice left open.
export function fieldControl(names, none, label = term([names].flat()[0]).label) {
  names = [names].flat();
  const { unit, choices, text, example } = term(names[0]);
  const placeholder = example ? `such as ${example}` : text && none;
  // Not type=number, which drops a comma and so turns 1,5 into 15.
  const input = choices
    ? select([...(none ? [["", none]] : []), ...Object.entries(choices)])
    : h("input", { type: "text", inputmode: text ? null : "decimal", autocomplete: "off", placeholder });
  const units = names.length > 1 && select(names.map((name) => [name, term(name).unit]), { "aria-label": `Unit: ${label}` });
  return {
    ...control(label, input, units || unit),
    names,
    units,
    name: () => (units ? units.value : names[0]),
    set(name, value) {
      input.value = value;
      if (units) units.value = name;
    },
  };
}

// In a field of per cent, 0.95 is far more likely to mean 95% than what it says.
export const fractionDoubt = (text) =>
  /^0?[.,]\d*[1-9]\d*$/.test(text) && `This field is in per cent. Write 25 for 25%, or ${text}% if you mean that.`;

export const grid = (...controls) => h("div", { class: "grid" }, controls.flat().map(({ element }) => element));

export const group = (legend, ...children) => h("fieldset", {}, h("legend", {}, legend), children);

export const folded = (summary, ...children) => h("details", {}, h("summary", {}, summary), children);
