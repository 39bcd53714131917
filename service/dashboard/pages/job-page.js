// One job: its progress, and then its answer.

import { call } from "../parts/api.js";
import { batchView } from "../parts/batch.js";
import { comparisonView } from "../item/comparison.js";
import { busy, h, notice, show } from "../parts/dom.js";
import { moment } from "../parts/format.js";
import { jobControls, keepPolling, kindOf, nameOf } from "../parts/job-parts.js";
import { policyView } from "../item/policy.js";

function outcome(job) {
  if (job.links.results) return batchView(job);
  if (!job.result) return notice(job.error?.detail ?? "The job was cancelled before it had an answer.", "bad");
  const views = job.result.optimum ? [policyView(job.result.optimum), comparisonView(job.result)] : policyView(job.result);
  return h("div", { class: "narrow" }, views);
}

export function jobPage(signal, id) {
  const [heading, about] = [h("h1", { tabindex: -1 }, "Job"), h("p", { class: "lead" })];
  const [state, trouble, body] = [h("div", {}, busy("Loading the job…")), h("div"), h("div")];
  const onError = (error) => show(trouble, notice(error.message, "bad"));
  let controls = null;

  async function refresh() {
    const job = await call(`/v1/jobs/${id}`, { signal });
    if (!controls) {
      const onDeleted = () => location.replace("#/jobs");
      controls = jobControls(job, { onCancelled: (cancelled) => controls.update(cancelled), onDeleted, onError });
      show(heading, nameOf(job));
      show(state, h("div", { class: "card job alone" }, controls.elements));
    }
    controls.update(job);
    show(about, `${kindOf(job)}, sent ${moment(job.created_at)}`, job.expires_at && `, kept until ${moment(job.expires_at)}`);
    if (!job.finished_at) return 500;
    show(body, outcome(job));
  }

  keepPolling(refresh, signal, (error) => (show(state), onError(error)));
  return [heading, about, trouble, state, body];
}
