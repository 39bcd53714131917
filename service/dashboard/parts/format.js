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

export const moment = (time) => new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

export const words = (code) => code[0].toUpperCase() + code.slice(1).replaceAll("_", " ");

export const counted = (count, noun) => `${quantity(count)} ${noun}${count === 1 ? "" : "s"}`;
