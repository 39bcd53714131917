// What the views of a job's rows share.

import { call, withQuery } from "../parts/api.js";
import { h } from "../parts/dom.js";
import { quantity } from "../parts/format.js";
import { rowFault } from "../parts/wording.js";

// They differ with the file's columns, and with the version that stored the job.
export const fieldsOffered = async (job, signal) => (await call(withQuery(job.links.results, { limit: 1 }), { signal })).fields_offered;

export const offeredOf = (names, offered) => names.filter((name) => offered.includes(name)).join(",");

export const itemName = ({ sku, location, row }) => [sku || `Row ${quantity(row)}`, location].filter(Boolean).join(" · ");

export function faultsOf({ line, errors }, job) {
  const isUnlisted = job.history && line === null && errors.every(({ code }) => code === "required");
  if (isUnlisted) return h("p", {}, "It has sales, but is not in the item list. Add it there, or give defaults.");
  return [...new Set(errors.map((error) => rowFault(error, job.columns.mapped)))].map((text) => h("p", {}, text));
}
