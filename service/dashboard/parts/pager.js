// Previous and next, over an API that gives only the next cursor.

import { button, h } from "./dom.js";

export class Pager {
  #cursors = [];
  #next = null;

  constructor(onTurn, labels = ["Previous", "Next"]) {
    const turn = (forward) => () => {
      if (forward && !this.#next) return;
      if (forward) this.#cursors.push(this.#next);
      else this.#cursors.pop();
      this.#next = null;
      onTurn();
    };
    this.buttons = labels.map((label, forward) => button(label, turn(forward)));
    this.element = h("div", { class: "actions", hidden: true }, this.buttons);
  }

  query(parameters) {
    return String(new URLSearchParams({ ...parameters, ...(this.#cursors.length && { cursor: this.#cursors.at(-1) }) }));
  }

  arrived(page) {
    this.#next = page.next_cursor;
    [this.buttons[0].ariaDisabled, this.buttons[1].ariaDisabled] = [!this.#cursors.length, !this.#next];
    this.element.hidden = !this.#cursors.length && !this.#next;
  }

  rewind() {
    this.#cursors = [];
  }
}
