// The API speaks to programs. These put its messages in the page's words.

import { isTerm, standIns, term } from "./fields.js";
import { listed, percent, words } from "./format.js";

const NAME = String.raw`\b[a-z]+(?:_[a-z]+)+\b`;
const NAMES = new RegExp(`${NAME}(?:(?:, | or )${NAME})*`, "g");

// `columns` has the user's own header for each field that came from a file.
export function plainly(message, columns = {}) {
  const own = (name) => (Object.hasOwn(columns, name) ? columns[name] : null);
  const said = (name) => (isTerm(name) ? `“${own(name) ?? term(name).label}”` : name.replaceAll("_", " "));
  const alternatives = (run) => {
    const names = run.split(/, | or /);
    const inFile = names.filter(own);
    return listed([...new Set((inFile.length > 1 ? inFile : names).map(said))], "disjunction");
  };
  return message
    .replace(/ It is a fraction: .*/, "")
    .replace(/: send 0\.95 for 95%/, ", or 0% and 100%")
    .replace(/\b([Ss])end (cost_model|distribution)/g, (_, s, name) => `${s}et “${term(name).label}” to`)
    .replace(/\b([Ss])end (?=[a-z]+_|0|one,)/g, "$1et ")
    .replace(NAMES, alternatives)
    .replace(/one of (“[^”]*”\.)/, "$1");
}

// An error's message at its field. The page takes targets in per cent, and the API as fractions.
export const complaint = ({ field, code, message }) =>
  code === "out_of_range" && /^target|fill_rate$/.test(field) ? "Must be above 0 and below 100." : plainly(message);

// Why a row of a file failed, by the file's own headers.
export function rowFault({ field, code, message, value }, columns) {
  if (code === "required") {
    const empty = standIns(field).filter((name) => columns[name]).map((name) => `“${columns[name]}”`);
    if (empty.length === 1) return `${empty[0]} is empty. Fill it in, or give a default.`;
    if (empty.length) return `${listed(empty)} are empty. ${plainly(message, columns)}`;
  }
  if (code === "required" || !isTerm(field)) return plainly(message, columns);
  return `${columns[field] ?? term(field).label}${value == null ? ":" : ` is “${value}”.`} ${plainly(message, columns)}`;
}

export const PLAN_DEFAULTS =
  "Unless told otherwise, a plan chooses each item’s distribution, reviews stock daily, caps an order at two years of demand, " +
  "and may leave an item unstocked.";

// A default or an option, as a label and a value.
export function settingInWords(name, value) {
  const { label, unit, choices, percent: isShare } = term(name);
  if (isShare) return [label, value < 1 ? percent(Number(value)) : value];
  return [label, choices?.[value]?.split(":")[0] ?? [value, unit].filter(Boolean).join(" ")];
}

// A short title, and what to do where the API's message does not say.
const WARNINGS = {
  safety_stock_floor: ["Safety stock at its floor"],
  no_demand: ["No demand", "If it does sell, correct its demand."],
  normal_demand_negative: ["Too uneven for normal"],
  classic_cost_inaccurate: ["Cost is rough"],
  deviation_ignored: ["Deviation not used"],
  current_policy_not_priced: ["Today’s policy not priced"],
  parameters_ignored: ["Some figures not used"],
  holding_rate_high: ["Holding rate over 100%", "Check the rate."],
  long_cover: ["Over two years of stock"],
  cheaper_not_to_stock: ["Cheaper not to stock"],
  min_order_over_cover: ["Minimum order lasts long", "Ask the supplier for a smaller minimum or pack."],
  dominant_order: ["One large order"],
  no_history: ["No history", "Check that its SKU is written alike in both files, or give its demand in the item list."],
  cell_ignored: ["A cell not used"],
};

export const warningTitle = (code) => WARNINGS[code]?.[0] ?? words(code);

export const warningText = ({ code, message }, columns) => [plainly(message, columns), WARNINGS[code]?.[1]].filter(Boolean).join(" ");
