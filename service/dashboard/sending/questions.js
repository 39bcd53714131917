// What the service asks about a file, each with a way to answer. No answer is sent until the planner confirms it.

import { control, select } from "../parts/controls.js";
import { button, h } from "../parts/dom.js";
import { plainly } from "../parts/wording.js";

const FILTERS = { where: "Count only the lines where", where_not: "Leave out the lines where", returns: "Take as returns the lines where" };

export const partsOf = (option) => option?.split(/=(.*)/s, 2) ?? [];

// A question's text, without a closing "Send name=value": the page puts a control beside the question for that.
export function asked({ message, wording }) {
  const endsInOption = wording?.parts.at(-1).verb === "Send ";
  return plainly({ message, wording: endsInOption ? { ...wording, parts: wording.parts.slice(0, -1) } : wording });
}

const checkbox = (label, checked) => {
  const input = h("input", { type: "checkbox", checked });
  return { input, element: h("label", { class: "tick" }, input, label) };
};

// The values that the service suggests are ticked, for the planner to confirm by sending again.
export function filterQuestion(questions) {
  const [{ field, column, values }] = questions;
  const offered = questions.map(({ option }) => partsOf(option)[1] ?? "");
  const suggested = offered.flatMap((text) => (values.includes(text) ? [text] : text.split(",")));
  const all = new Set([...values, ...suggested.filter(Boolean)]);
  const boxes = [...all].map((value) => ({ value, ...checkbox(value || "(empty)", suggested.includes(value)) }));
  const legend = h("legend", {}, `${FILTERS[field.split(".")[0]]} ${column} is`);
  return {
    element: h("div", { class: "question" }, h("p", {}, asked(questions[0])), h("fieldset", {}, legend, boxes.map(({ element }) => element))),
    read: () => boxes.filter(({ input }) => input.checked).map(({ value }) => [field, value]),
  };
}

// A filter that the planner sets without being asked, such as for a single country's sales.
export function ownFilter(headers) {
  const choices = headers.flatMap((header) => [[`where.${header}`, `in ${header}`], [`where_not.${header}`, `not in ${header}`]]);
  const column = select(choices, { "aria-label": "Column to filter by" });
  const { element, input } = control("Only lines with these values", h("input", { type: "text", placeholder: "A, B", autocomplete: "off" }), column);
  return { element, read: () => (input.value.trim() ? [[column.value, input.value.trim()]] : []) };
}

export const isFilter = ({ field, values }) => field.split(".")[0] in FILTERS && values.length > 0;

// For an option that names no column, such as that each line is one unit.
export function yesQuestion(question) {
  const { input, element } = checkbox("Yes", false);
  const read = () => (input.checked ? [partsOf(question.option)] : []);
  return { element: h("div", { class: "question" }, h("p", {}, asked(question)), element), read };
}

export function columnQuestion(question, headers = [], onUse = null) {
  const choices = h("div", { class: "actions" }, headers.map((header) => button(`Use “${header}”`, () => onUse(header))));
  return { element: h("div", { class: "question" }, h("p", {}, asked(question)), choices), read: () => [], isRemark: !headers.length };
}

export const decimalDoubt = ({ column, values: [example] }) =>
  `${example ? `“${column}” has ${example}` : "The file has a number"}, which can be read in two ways. Choose the mark that the file uses.`;
