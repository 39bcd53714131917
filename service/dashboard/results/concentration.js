// The few items that hold most of the stock value, or most of the saving.

import { jobAddress, rowAddress } from "../parts/address.js";
import { call, withQuery } from "../parts/api.js";
import { card, h, quiet } from "../parts/dom.js";
import { amount, counted, moneyLike, quantity, roughPercent } from "../parts/format.js";
import { itemName, offeredOf } from "./rows.js";

const [LISTED, FETCHED, MOST] = [5, 1000, 0.8];

async function largest(job, offered, field, signal) {
  const fields = offeredOf(["row", "sku", "location", "description", field], offered);
  const page = await call(withQuery(job.links.results, { sort: `-${field}`, fields, limit: FETCHED }), { signal });
  return page.items.filter((row) => row[field] > 0);
}

// How many of the values, largest first, make up most of the total; or as many as were fetched.
function leading(values, total) {
  let [count, sum] = [0, 0];
  while (count < values.length && sum < MOST * total) sum += values[count++];
  return { count, share: sum / total };
}

function ranking(job, heading, field, rows, sentence) {
  const entry = (row) => {
    const bar = h("span", { class: "new" });
    bar.style.width = `${(100 * row[field]) / rows[0][field]}%`;
    const link = h("a", { href: rowAddress(job, row.row) }, itemName(row));
    return h(
      "li",
      {},
      h("span", { class: "clipped" }, link, " ", h("span", { class: "quiet" }, row.description)),
      h("span", { class: "meter", "aria-hidden": "true" }, bar),
      h("span", { class: "number" }, moneyLike(rows[0][field])(row[field])),
    );
  };
  const all = h("a", { href: jobAddress(job, { sort: `-${field}` }) }, "See all in this order");
  return card(heading, quiet(sentence), h("ol", { class: "ranking" }, rows.slice(0, LISTED).map(entry)), h("p", {}, all));
}

async function stockCard(job, offered, signal) {
  const rows = await largest(job, offered, "average_stock_value", signal);
  const { count, share } = leading(rows.map((row) => row.average_stock_value), job.summary.average_stock_value);
  const sentence = `${roughPercent(share)} of it is in ${quantity(count)} of ${counted(job.rows_solved, "item")}.`;
  return ranking(job, "Where the stock value is", "average_stock_value", rows, sentence);
}

// Items that cost more than today offset the others, so a share of the net saving could pass 100%.
async function savingCard(job, offered, signal) {
  const rows = await largest(job, offered, "annual_saving", signal);
  const top = rows.slice(0, LISTED);
  const [sum, net] = [top.reduce((total, row) => total + row.annual_saving, 0), job.summary.annual_saving];
  const these = top.length === 1 ? "This item saves" : `These ${top.length} save`;
  const whole = net < 0 ? `All items together cost ${amount(-net)} more than today.` : `All items together save ${amount(net)}.`;
  return top.length > 0 && ranking(job, "Where the saving is", "annual_saving", rows, `${these} ${amount(sum)} a year. ${whole}`);
}

export function concentrationCards(job, offered, signal) {
  const worthIt = job.rows_solved > LISTED;
  return Promise.all([
    worthIt && job.summary.average_stock_value > 0 && stockCard(job, offered, signal),
    worthIt && job.summary.rows_compared > 0 && savingCard(job, offered, signal),
  ]);
}
