// The banner that says when the service, its store or its workers are away.

const banner = document.getElementById("connection");
const TROUBLE = {
  no_workers: "No worker is running, so jobs will wait until one starts.",
  store_unavailable: "The service cannot reach its store of jobs. Trying again…",
};
const CUT_OFF = "Cut off from the service. What you see may be out of date. Trying again…";
let next = null;

export async function checkConnection() {
  let trouble;
  try {
    const response = await fetch("/readyz", { signal: AbortSignal.timeout(8000) });
    trouble = response.ok ? "" : (TROUBLE[(await response.json()).code] ?? CUT_OFF);
  } catch {
    trouble = CUT_OFF;
  }
  if (banner.textContent !== trouble) banner.textContent = trouble;
  banner.hidden = !trouble;
  clearTimeout(next);
  next = setTimeout(checkConnection, trouble ? 1500 : 5000);
}
