// The input tables of a plan, in the order in which the page shows their files.
//
// `name` is the table's name in ingest/inputs/__init__.py, and `holds` is what a preview says of such a file.
// `about` describes the file on its card, unless the preview gives its shape.
export const PLAN_INPUTS = [
  { name: "history", holds: "history", about: "A sales history." },
  { name: "items", holds: "catalogue", about: "An item list, with the costs and terms of the history’s items." },
];
