// The defaults for a catalogue's rows, and the options for reading its file.

import { control, fieldControl, folded, fractionDoubt, grid, group, select } from "./controls.js";
import { button, h } from "./dom.js";
import { FIELDS, LEAD_TIME, title } from "./fields.js";

const USUAL = ["order_cost", "holding_rate", LEAD_TIME, "target_cycle_service_level", "target_fill_rate", "distribution"];
const typed = (placeholder) => h("input", { type: "text", placeholder, autocomplete: "off" });
const detected = (...choices) => select([["", "Detect"], ...choices]);

export class CatalogueOptions {
  #defaults = USUAL.map((names) => fieldControl(names, "Not set"));
  #reading = {
    keep: control("Columns to keep in the results", typed("Headers, with commas between")),
    sheet: control("Sheet", typed("Detect")),
    decimal: control("Decimal mark", detected(["point", "Point: 1,234.5"], ["comma", "Comma: 1.234,5"])),
    delimiter: control("Between cells", detected(["comma", "Comma"], ["semicolon", "Semicolon"], ["tab", "Tab"], ["pipe", "Pipe"])),
    encoding: control("Encoding", typed("Detect")),
  };

  constructor() {
    const others = Object.keys(FIELDS).filter((name) => !USUAL.flat().includes(name) && name !== "sku");
    const other = select(others.map((name) => [name, title(name)]));
    const defaults = grid(this.#defaults);
    const add = () => {
      if (!this.controlOf(other.value)) {
        this.#defaults.push(fieldControl(other.value, "Not set"));
        defaults.append(this.#defaults.at(-1).element);
      }
      this.controlOf(other.value).input.focus();
    };
    const adder = control("Another default", other, button("Add", add));
    this.sections = [
      group("Defaults", h("p", { class: "quiet" }, "Optional. Each goes only to the rows that have no value of their own."), defaults, grid(adder)),
      folded("How to read the file", grid(Object.values(this.#reading))),
    ];
  }

  controlOf(name) {
    return this.#reading[name] ?? this.#defaults.find(({ names }) => names.includes(name));
  }

  // The query parameters, or null if a field is in doubt.
  read() {
    const parameters = [];
    let clear = true;
    for (const [name, { input, complain }] of [...this.#defaults.map((each) => [each.name(), each]), ...Object.entries(this.#reading)]) {
      const value = input.value.trim();
      const doubt = FIELDS[name]?.percent && fractionDoubt(value);
      complain(doubt || "");
      clear &&= !doubt;
      if (value) parameters.push([name, FIELDS[name]?.percent ? value.replace(/%?$/, "%") : value]);
    }
    return clear ? parameters : null;
  }
}
