// How a plan's way of ordering would have done on the sender's own recent past.

import { replayChart } from "../charts/replay.js";
import { card, h, quiet, table } from "../parts/dom.js";
import { amount, counted, day, roughPercent } from "../parts/format.js";

export function replayCard({ summary, history, rows_solved }) {
  const { replay } = summary;
  const entries = [
    { label: "These policies", kind: "new", ...replay.policies },
    { label: "Spreadsheet rule", kind: "rule", ...replay.spreadsheet },
    { label: summary.rows_compared < rows_solved ? "Today’s, where given" : "Today’s policy", kind: "today", ...replay.current },
  ].filter((entry) => entry.fill_rate != null);
  const priced = replay.policies.average_stock_value != null;
  const columns = [
    ["In the replay", ({ kind, label }) => [h("span", { class: `key ${kind}` }), label]],
    priced && ["Fill by value", (entry) => roughPercent(entry.fill_rate_by_value), "number spare"],
    priced && ["Stock value", (entry) => amount(entry.average_stock_value), "number"],
    ["Cost a year", (entry) => amount(entry.annual_cost), "number"],
  ];
  const span = replay.first_date ? `${day(replay.first_date)} to ${day(replay.last_date)}` : `the last ${counted(replay.periods, history.period)}`;
  return card(
    "Would it have worked?",
    quiet(`The share of demand met from stock, replayed on your sales of ${span}, knowing only what was known then.`),
    replayChart(replay.promised_fill_rate, entries.with(0, { ...entries[0], label: "Delivered" })),
    table("The replay’s figures", columns, entries),
    quiet(
      "The spreadsheet rule is the usual EOQ, with z for the same percentage.",
      replay.sampled && ` A sample of ${counted(replay.items, "item")} was replayed, and the totals scaled up.`,
    ),
  );
}
