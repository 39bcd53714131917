// The API speaks to programs. These put its messages in the page's words.

import { FIELDS, isTerm, standIns, term, title } from "./fields.js";
import { capitalised, listed, percent, words } from "./format.js";

const NAME = String.raw`(?<![\w.])[a-z]+(?:_[a-z]+)+(?![\w=])`;
const NAMES = new RegExp(`${NAME}(?:(?:, | or )${NAME})*`, "g");
const CHOICES = new Set(Object.values(FIELDS).flatMap(({ choices }) => Object.keys(choices ?? {})));

// Any other name may be the user's own text, and stays as it is.
function withLabels(text, columns) {
  const said = (name) => (isTerm(name) ? `“${columns[name] ?? term(name).label}”` : CHOICES.has(name) ? name.replaceAll("_", " ") : name);
  return text.replace(NAMES, (run) => {
    const names = run.split(/, | or /);
    if (!names.every(isTerm)) return run.replace(new RegExp(NAME, "g"), said);
    const inFile = names.filter((name) => columns[name]);
    return listed([...new Set((inFile.length > 1 ? inFile : names).map(said))], "disjunction");
  });
}

// What to do on the page, in place of sending name=value.
function instruction(name, value) {
  const [, source, field] = name.match(/^(column|history)\.(\w+)$/) ?? [];
  if (source === "column" && value) return `pick “${title(field)}” above “${value}”`;
  if (source === "history" && !value) return "pick “Not used” above their column";
  return isTerm(name) && !value.includes("=") ? `set “${term(name).label}” to “${settingInWords(name, value)[1]}”` : `send ${name}=${value}`;
}

// `columns` has the user's own header for each field that came from a file.
export function plainly(message, columns = {}) {
  const [, before, verb, name, value] = message.match(/^(.*)\b([Ss]end) ([\w.]+)=(.*?)\.?$/s) ?? [];
  if (verb) return `${plainly(before, columns)}${(verb === "Send" ? capitalised : String)(instruction(name, value))}.`;
  const reworded = message
    .replace(/ It is a fraction: .*/, "")
    .replace(/ and 1: send 0\.95 for 95%/, "% and 100%")
    .replace(/\b([Ss])end (cost_model|distribution)/g, (_, s, field) => `${s}et “${term(field).label}” to`)
    .replace(/\b([Ss])end (decimal|encoding)\./, (_, s, option) => `${s}et “${term(option).label}”, under “How to read this file”.`)
    .replace(/\b([Ss])end (?=[a-z]+_|0|one,)/g, "$1et ")
    .replace(/with column\.(\w+)=<header>/g, (_, field) => `with a column picked as “${title(field)}”`)
    .replace(/with (\w+)=<(.*?)>/g, (_, field, what) => `with a default “${title(field)}” (${what})`)
    .replace(/with keep=(.*)\./, "with the column “$1” kept in the results.")
    .replace(/Name one, as in sheet=.*/, "Choose one.");
  return withLabels(reworded, columns).replace(/one of (“[^”]*”\.)/, "$1");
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

// A short title, and what to do, where the API's message does not say or says it for programs.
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
  cheaper_not_to_stock: ["Cheaper not to stock", "To allow that, choose the exact cost model and allow “Holding no stock”."],
  slow_mover: ["Slow mover", "Set “Distribution” to Automatic."],
  low_fill_rate: ["Low fill rate", "If it must be in stock, give it a fill rate of its own, or a higher stockout cost."],
  deviation_assumed: ["Deviation assumed", "Most items that sell this fast vary more, so give its deviation."],
  min_order_over_cover: ["Minimum order lasts long", "Ask the supplier for a smaller minimum or pack."],
  dominant_order: ["One large order"],
  no_history: ["No history", "Check that its SKU is written alike in both files, or give its demand in the item list."],
  cell_ignored: ["A cell not used", "Check its cells in the file."],
};

export const warningTitle = (code) => WARNINGS[code]?.[0] ?? words(code);

export function warningText({ code, message }, columns) {
  const advice = WARNINGS[code]?.[1];
  return advice ? `${plainly(message.replace(/\. .*/s, "."), columns)} ${advice}` : plainly(message, columns);
}
