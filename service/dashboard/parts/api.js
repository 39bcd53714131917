// Calls to the public API, with the key if the service wants one.

import { checkConnection } from "./connection.js";
import { pause } from "./dom.js";
import { plainly } from "./wording.js";

const STORED = "orderpoint-key";
const signOut = document.getElementById("forget-key");
let asking = null;

signOut.hidden = !sessionStorage.getItem(STORED);
signOut.addEventListener("click", () => {
  sessionStorage.removeItem(STORED);
  location.reload();
});

// A problem document as an error. Its `message` is in the page's words.
export class Problem extends Error {
  constructor(document) {
    super(plainly(document));
    Object.assign(this, { errors: [] }, document);
  }

  // Whether the same request may succeed later, as when the service is restarting.
  get passing() {
    return this.status === 0 || this.status > 501;
  }
}

function askForKey(refused) {
  const dialog = document.getElementById("key");
  const secret = document.getElementById("key-secret");
  asking ??= new Promise((done) => {
    document.getElementById("key-refused").hidden = !refused;
    dialog.onclose = () => {
      sessionStorage.setItem(STORED, secret.value.trim());
      [secret.value, signOut.hidden, asking] = ["", false, null];
      done();
    };
    dialog.showModal();
  });
  return asking;
}

// `read` is the response's method that gives the result: json, blob or text. Or it is a function of the response.
export async function call(path, { headers, read = "json", ...options } = {}) {
  const Prefer = [headers?.Prefer, "wording"].filter(Boolean).join(", "); // wording.js needs each message's parts
  for (;;) {
    const key = sessionStorage.getItem(STORED);
    let response;
    try {
      response = await fetch(path, { ...options, headers: { ...headers, Prefer, ...(key && { Authorization: `Bearer ${key}` }) } });
      if (response.ok) return await (typeof read === "string" ? response[read]() : read(response));
    } catch (error) {
      if (options.signal?.aborted) throw error;
      checkConnection();
      throw new Problem({ status: 0, detail: "The service cannot be reached. Try again when it is back." });
    }
    if (response.status !== 401) {
      const unexplained = { status: response.status, detail: `The service answered with status ${response.status}.` };
      throw new Problem(await response.json().catch(() => unexplained));
    }
    if (key === sessionStorage.getItem(STORED)) await askForKey(Boolean(key));
  }
}

export const withQuery = (path, parameters) => `${path}?${new URLSearchParams(parameters)}`;

export const deleteJob = (job) => call(job.links.self, { method: "DELETE", read: "text" });

// Waits for a job to end, even if the service is away for a while. Returns the job if it succeeded, and throws if not.
export async function ended(job, signal) {
  while (!job.finished_at) {
    try {
      job = await call(job.links.self, { headers: { Prefer: "wait=20" }, signal });
    } catch (error) {
      if (!error.passing) throw error;
    }
    if (!job.finished_at) await pause(500, signal);
  }
  if (job.status === "succeeded") return job;
  throw new Problem(job.error ?? { detail: "The job was cancelled." });
}

export const post = (path, body, signal) =>
  call(path, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body), signal });
