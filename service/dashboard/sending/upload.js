// A chosen file: how the service reads its first rows, and the meanings that the planner picks for its columns instead.

import { call, withQuery } from "../parts/api.js";
import { PLAN_INPUTS } from "./inputs.js";

const HEAD_BYTES = 1 << 20;
const [STORED, MOST_REMEMBERED] = ["orderpoint-picks", 20];

// Enough of a large text file to see its columns, cut at the end of a line.
async function headOf(file) {
  if (file.size <= HEAD_BYTES || !/\.(csv|tsv|txt)$/i.test(file.name)) return file;
  const bytes = new Uint8Array(await file.slice(0, HEAD_BYTES).arrayBuffer());
  const end = bytes.lastIndexOf(10) + 1;
  return file.slice(0, end + (bytes[0] === 0xff ? 1 : 0)); // UTF-16 ends a line with two bytes
}

function remembered() {
  try {
    return new Map(JSON.parse(localStorage.getItem(STORED)));
  } catch {
    return new Map();
  }
}

export class Upload {
  preview = null;
  problem = null;
  reading = {}; // sheet, delimiter and so on, and `holds` once the planner has said what the file is
  picks = new Map(); // by header, the meaning that the planner gave it
  recalled = false;

  constructor(file) {
    this.file = file;
  }

  // The entry of PLAN_INPUTS that this file would be in a plan.
  get table() {
    const held = this.preview?.holds ?? this.reading.holds ?? "catalogue";
    return PLAN_INPUTS.find(({ holds }) => holds === held);
  }

  get isHistory() {
    return this.table.name === "history";
  }

  // Naming the item's or the quantity's column says that the items have no columns of their own.
  get shape() {
    const named = [...this.picks.values()].some((meaning) => ["history.sku", "history.quantity"].includes(meaning));
    return named && this.preview?.shape === "periods_down" ? "lines" : this.preview?.shape;
  }

  get columns() {
    return this.preview?.columns ?? [];
  }

  // Identifies files with the same headers. Columns of periods are left out, because each new export has one more.
  get #signature() {
    return JSON.stringify([this.isHistory, this.columns.filter(({ meaning }) => meaning !== "series").map(({ header }) => header)]);
  }

  // Asks the service for a preview, and recalls the picks that were made for the same headers.
  async look() {
    const before = this.#signature;
    const given = Object.entries(this.reading).filter(([, value]) => value);
    const preview = (body) => call(withQuery("/v1/previews", given), { method: "POST", body });
    try {
      const head = await headOf(this.file);
      // The cut may have fallen inside a quoted cell.
      this.preview = await preview(head).catch((error) => (head === this.file ? Promise.reject(error) : preview(this.file)));
      this.problem = null;
    } catch (error) {
      [this.preview, this.problem] = [null, error];
    }
    if (this.#signature !== before) {
      this.picks = new Map(remembered().get(this.#signature));
      this.recalled = this.picks.size > 0;
    }
    return this;
  }

  meaningOf({ header, meaning }) {
    return this.picks.get(header) ?? meaning ?? "";
  }

  pick(header, meaning) {
    const suggested = this.columns.find((column) => column.header === header)?.meaning ?? "";
    if (meaning === suggested) this.picks.delete(header);
    else this.picks.set(header, meaning);
    this.#remember();
  }

  // Takes a meaning from the column that has it.
  release(meaning) {
    for (const column of this.columns) if (this.meaningOf(column) === meaning) this.pick(column.header, "");
  }

  forgetPicks() {
    [this.picks, this.recalled] = [new Map(), false];
    this.#remember();
  }

  #remember() {
    const all = remembered();
    all.delete(this.#signature);
    if (this.picks.size) all.set(this.#signature, [...this.picks]);
    try {
      localStorage.setItem(STORED, JSON.stringify([...all].slice(-MOST_REMEMBERED)));
    } catch {
      // A full or forbidden store only means picking again next time.
    }
  }

  // Only what differs from the suggestions, which the service will make again by itself.
  columnParameters() {
    const changed = this.columns.filter(({ header }) => this.picks.has(header));
    const emptied = changed.filter(({ meaning }) => meaning?.includes(".")).map(({ meaning }) => [meaning, ""]);
    const named = changed.map(({ header }) => [this.picks.get(header), header]).filter(([meaning]) => meaning && meaning !== "description");
    return { emptied, named };
  }
}
