// Builds elements. Text always goes in as text nodes, so a user's text is never markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return show(element, children);
}

export const h = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export function show(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return element;
}

export const button = (label, onclick, kind) => h("button", { type: "button", class: kind, onclick }, label);

export const notice = (text, kind) => h("p", { class: `notice ${kind}`, role: kind === "bad" && "alert" }, text);

export const busy = (text) => h("p", { class: "busy", role: "status" }, text);

export const card = (title, ...children) => h("section", { class: "card" }, h("h2", {}, title), children);

export const quiet = (...children) => h("p", { class: "quiet" }, children);

// Pairs of a name and a value. One that is false is left out.
export const figures = (pairs, kind = "figures") =>
  h("dl", { class: kind }, pairs.filter(Boolean).map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))));

// Each column is [heading, cell of a row, class, direction of its sort]. One that is false is left out.
export function table(label, columns, rows) {
  columns = columns.filter(Boolean);
  const headings = columns.map(([heading, , kind, sort]) => h("th", { scope: "col", class: kind, "aria-sort": sort }, heading));
  const cells = (row) => columns.map(([, cell, kind]) => h("td", { class: kind }, cell(row)));
  const body = h("tbody", {}, rows.map((row) => h("tr", {}, cells(row))));
  const region = { class: "scroll", role: "region", "aria-label": label, tabindex: 0 };
  return h("div", region, h("table", {}, h("thead", {}, h("tr", {}, headings)), body));
}

export function pause(milliseconds, signal) {
  return new Promise((resume) => setTimeout(() => resume(!signal.aborted), milliseconds));
}
