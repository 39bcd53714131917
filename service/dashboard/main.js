// Shows the page that the address names.

import { cataloguePage } from "./pages/catalogue-page.js";
import { checkConnection } from "./parts/connection.js";
import { show } from "./parts/dom.js";
import { itemPage } from "./pages/item-page.js";
import { jobPage } from "./pages/job-page.js";
import { jobsPage } from "./pages/jobs-page.js";

const main = document.querySelector("main");
let leaving = null;

function route(event) {
  leaving?.abort();
  leaving = new AbortController();
  const [, named, id] = location.hash.match(/^#\/(catalogue|item|jobs)(?:\/(\w+))?$/) ?? [];
  const name = named ?? "jobs";
  const pages = { catalogue: cataloguePage, item: itemPage, jobs: id ? jobPage : jobsPage };
  show(main, pages[name](leaving.signal, id));
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#/${name}` ? "page" : null;
    if (link.ariaCurrent) document.title = `${link.textContent} · Orderpoint`;
  }
  if (event) {
    scrollTo(0, 0);
    main.querySelector("h1").focus({ preventScroll: true });
  }
}

addEventListener("hashchange", route);
route();
checkConnection();
