// Shows the page that the address names.

import { itemPage } from "./pages/item-page.js";
import { jobPage } from "./pages/job-page.js";
import { jobsPage } from "./pages/jobs-page.js";
import { rowPage } from "./pages/row-page.js";
import { sendPage } from "./pages/send-page.js";
import { here } from "./parts/address.js";
import { checkConnection } from "./parts/connection.js";
import { show } from "./parts/dom.js";

// Each is the path, the page, and the link that stands for it. The last takes any path.
const ROUTES = [
  [/^#\/(send|catalogue)$/, sendPage, "#/send"],
  [/^#\/item$/, itemPage, "#/item"],
  [/^#\/jobs\/(?<id>\w+)\/rows\/(?<row>\d+)$/, rowPage, "#/jobs"],
  [/^#\/jobs\/(?<id>\w+)$/, jobPage, "#/jobs"],
  [/^/, jobsPage, "#/jobs"],
];
const main = document.querySelector("main");
let leaving = null;

function route(event) {
  const [{ path }, cameFrom] = [here(), event ? new URL(event.oldURL).hash : ""];
  const [pattern, page, section] = ROUTES.find(([pattern]) => pattern.test(path));
  if (page === jobPage && path === here(cameFrom).path) return; // its table follows the address by itself
  leaving?.abort();
  leaving = new AbortController();
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === section ? "page" : null;
    if (link.ariaCurrent) document.title = `${link.textContent} · Orderpoint`;
  }
  show(main, page(leaving.signal, { ...path.match(pattern).groups, cameFrom }));
  if (event) {
    scrollTo(0, 0);
    main.querySelector("h1").focus({ preventScroll: true });
  }
}

history.scrollRestoration = "manual"; // pages fill in too late for the browser's own
addEventListener("hashchange", route);
route();
checkConnection();
