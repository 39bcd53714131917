// The list of jobs, kept up to date.

import { call } from "../parts/api.js";
import { select } from "../parts/controls.js";
import { busy, h, notice, show } from "../parts/dom.js";
import { moment, words } from "../parts/format.js";
import { jobControls, keepPolling, kindOf, nameOf } from "../parts/job-parts.js";
import { Pager } from "../parts/pager.js";
import { sampleButtons } from "./send-page.js";

export function jobsPage(signal) {
  const [list, trouble, state] = [h("ul", { class: "card jobs", hidden: true }), h("div"), h("div", {}, busy("Loading jobs…"))];
  const heading = h("h1", { tabindex: -1 }, "Jobs");
  const onError = (error) => signal.aborted || show(trouble, notice(error.message, "bad"));
  const reload = () => refresh().then(() => show(trouble), onError);
  const pager = new Pager(reload, ["Newer", "Older"]);
  const kind = select([["", "All kinds"]], { "aria-label": "Kind of job", onchange: () => (pager.rewind(), reload()) });
  const rows = new Map();
  let latest = 0;

  function rowOf(job) {
    const onDeleted = () => (heading.focus(), reload());
    const { elements, update } = jobControls(job, { onCancelled: reload, onDeleted, onError });
    const about = h("span", { class: "quiet" }, `${kindOf(job)} · ${moment(job.created_at)}`);
    const name = h("div", { class: "name" }, h("a", { href: `#/jobs/${job.id}` }, nameOf(job)), about);
    return { element: h("li", { class: "job" }, name, elements), update };
  }

  async function refresh() {
    const turn = ++latest;
    const page = await call(`/v1/jobs?${pager.query({ limit: 20, ...(kind.value && { kind: kind.value }) })}`, { signal });
    if (turn < latest) return 1000;
    for (const [id, row] of rows) {
      if (!page.items.some((job) => job.id === id)) rows.delete(id) && row.element.remove();
    }
    page.items.forEach((job, position) => {
      if (!rows.has(job.id)) rows.set(job.id, rowOf(job));
      const { element, update } = rows.get(job.id);
      update(job);
      if (list.children[position] !== element) list.insertBefore(element, list.children[position] ?? null);
    });
    if (kind.length === 1) kind.append(...page.kinds.map((name) => h("option", { value: name }, words(name))));
    pager.arrived(page);
    list.hidden = !rows.size;
    if (rows.size || !state.contains(empty)) show(state, !rows.size && empty);
    return page.items.every((job) => job.finished_at) ? 2500 : 700;
  }

  const empty = h(
    "div",
    { class: "card empty" },
    h("h2", {}, "No jobs here yet"),
    h("p", {}, "Send a sales history or a catalogue to learn, for every item, how much to order and when."),
    h("div", { class: "actions" }, sampleButtons(onError), h("a", { class: "button", href: "#/item" }, "Try one item")),
  );
  keepPolling(refresh, signal, onError);
  const send = h("a", { class: "button primary", href: "#/send" }, "Send a file");
  return [h("div", { class: "heading" }, heading, h("div", { class: "actions" }, kind, send)), trouble, state, list, pager.element];
}
