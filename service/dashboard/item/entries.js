// Between the text in a field of the form and its value in JSON.

import { fractionDoubt } from "../parts/controls.js";
import { term } from "../parts/fields.js";

function numberFrom(text, percent) {
  if (percent && fractionDoubt(text)) throw new RangeError(fractionDoubt(text));
  text = percent ? text.replace(/\s*%$/, "") : text;
  if (/^-?[1-9]\d{0,2},\d{3}$/.test(text)) {
    throw new RangeError(`That could be either number. Write ${text.replace(",", "")} or ${text.replace(",", ".")}.`);
  }
  if (!/^-?(\d+[.,]?\d*|[.,]\d+)$/.test(text)) throw new RangeError("Write a plain number, such as 1200 or 2.5.");
  return Number(text.replace(",", ".") + (percent ? "e-2" : ""));
}

function breaksFrom(text) {
  return text.split(";").filter((pair) => pair.trim()).map((pair) => {
    const parts = pair.split(":").map((part) => part.trim());
    if (parts.length !== 2) throw new RangeError("Write each quantity and its unit cost, as in 100: 9.5; 500: 9.");
    return { quantity: numberFrom(parts[0]), unit_cost: numberFrom(parts[1]) };
  });
}

// As typed, or as pasted from a spreadsheet's row or column, where an empty cell is unknown.
function historyFrom(text) {
  const cells = text.split(/[\t\n;]/.test(text) ? /[\t\n;]/ : /,?\s+/).map((cell) => cell.trim());
  if (cells.length === 1 && cells[0].includes(",")) throw new RangeError("Put a space between the figures.");
  return cells.map((cell) => (cell === "" || cell === "?" ? null : numberFrom(cell)));
}

// Throws a RangeError that says what to write.
export function valueFrom(name, text) {
  const { flag, choices, percent, text: isText } = term(name);
  if (name === "price_breaks") return breaksFrom(text);
  if (name === "demand_history") return historyFrom(text);
  if (flag) return text === "true";
  return isText || choices ? text : numberFrom(text, percent);
}

// Long decimals are cut short, for reading.
export function textFrom(name, value) {
  if (name === "price_breaks") return value.map(({ quantity, unit_cost }) => `${quantity}: ${unit_cost}`).join("; ");
  if (name === "demand_history") return value.map((demand) => demand ?? "?").join(" ");
  if (typeof value !== "number") return String(value);
  const shown = term(name).percent ? value * 100 : value;
  const digits = Math.abs(shown) >= 1000 ? { maximumFractionDigits: 2 } : { maximumSignificantDigits: 6 };
  return shown.toLocaleString("en", { useGrouping: false, ...digits });
}
