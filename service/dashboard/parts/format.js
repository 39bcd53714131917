// Numbers and times, for reading. The downloads keep full precision.

const written = (value, options) => (value == null ? "–" : value.toLocaleString("en", options));
const small = (value) => value && Math.abs(value) < 1;

export const quantity = (value) =>
  written(value, small(value) ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 3 });

export const rough = (value) =>
  written(value, small(value) ? { maximumSignificantDigits: 2 } : { maximumFractionDigits: 1 });

export const money = (value) => written(value, { minimumFractionDigits: 2, maximumFractionDigits: 2 });

// Rounded down near the top, so that only certainty reads as 100%.
export const percent = (share) =>
  written(share < 1 && share > 0.9999 ? 0.9999 : share, { style: "percent", maximumFractionDigits: 2 });

const whole = (value) => written(value, { maximumFractionDigits: 0, signDisplay: "negative" });

// A format for sums of about this size, with no cents where they would be noise.
export const moneyLike = (typical) => (Math.abs(typical) >= 100 ? whole : money);

export const amount = (value) => moneyLike(value)(value);

export const brief = (value) =>
  written(value, { notation: Math.abs(value) >= 10_000 ? "compact" : "standard", maximumSignificantDigits: 4 });

export const roughPercent = (share) =>
  share > 0.999 ? percent(share) : written(share, { style: "percent", minimumFractionDigits: 1, maximumFractionDigits: 1 });

// A period with no date goes by the name that its file gave it.
export function day(text, parts = { day: "numeric", month: "short", year: "numeric" }) {
  return /^\d{4}-\d\d-\d\d$/.test(text) ? new Date(text).toLocaleDateString("en-GB", { ...parts, timeZone: "UTC" }) : String(text);
}

export const listed = (names, type = "conjunction") => new Intl.ListFormat("en-GB", { type }).format(names);

export const moment = (time) => new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const words = (code) => capitalised(code.replaceAll("_", " "));

export const counted = (count, noun) => `${quantity(count)} ${noun}${count === 1 ? "" : "s"}`;
