// What the list of jobs and a job's own page both show.

import { call, deleteJob } from "./api.js";
import { button, h, pause, show } from "./dom.js";
import { counted, quantity, words } from "./format.js";

const STAGES = {
  sum: "Adding up the sales",
  calibrate: "Testing forecasts on the past",
  forecast: "Forecasting",
  sample: "Taking a sample",
  price: "Meeting the aim",
  measure: "Meeting the aim",
  settle: "Meeting the aim",
  replay: "Replaying the past",
  curve: "Drawing the exchange curve",
};

export const kindOf = (job) => words(job.kind);
export const nameOf = (job) => job.name || `${kindOf(job)} ${job.id.slice(0, 8)}`;

function counts(job) {
  if (!job.links.results) {
    const policy = job.result?.optimum ?? job.result;
    return policy ? `Order ${quantity(policy.order_quantity)} at ${quantity(policy.reorder_point)}` : "";
  }
  if (job.status === "running" && job.stage in STAGES) return `${STAGES[job.stage]}…`;
  const unreached = job.summary?.errors.cancelled ?? 0;
  return [
    `${quantity(job.rows_solved)} of ${counted(job.rows_total, "row")} solved`,
    job.rows_failed > unreached && `${quantity(job.rows_failed - unreached)} failed`,
    unreached && `${quantity(unreached)} not reached`,
  ].filter(Boolean).join(", ");
}

function confirmDeleting(job) {
  const dialog = document.getElementById("confirm");
  document.getElementById("confirm-question").textContent = `Delete “${nameOf(job)}” and its results for good?`;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((answer) => (dialog.onclose = () => answer(dialog.returnValue === "yes")));
}

// A job's status, progress and buttons. `update` changes them in place, so that the keyboard's focus stays.
export function jobControls(first, { onCancelled, onDeleted, onError }, otherButtons = null) {
  const [status, bar, tally] = [h("span"), h("progress", { "aria-label": "Progress" }), h("span", { class: "quiet" })];
  const cancel = button("Cancel", () => call(`${first.links.self}/cancel`, { method: "POST" }).then(onCancelled, onError));
  const remove = button("Delete", async () => (await confirmDeleting(first)) && deleteJob(first).then(onDeleted, onError));
  const update = (job) => {
    show(status, words(job.status)).className = `badge ${job.status}`;
    show(tally, counts(job));
    if (job.finished_at && document.activeElement === cancel) remove.focus();
    cancel.hidden = Boolean(job.finished_at);
    bar.hidden = cancel.hidden;
    if (job.links.results) bar.value = job.progress;
  };
  update(first);
  const elements = [status, h("div", { class: "progress" }, bar, tally), h("div", { class: "actions" }, otherButtons, cancel, remove)];
  return { elements, update };
}

// Runs `step` until it returns no pause or the page is left. The banner explains any gap in the service.
export async function keepPolling(step, signal, onError) {
  let milliseconds;
  do {
    try {
      milliseconds = await step();
    } catch (error) {
      if (signal.aborted) return;
      if (!error.passing) return onError(error);
      milliseconds = 1500;
    }
  } while (milliseconds && (await pause(milliseconds, signal)));
}
