// The address holds the page, and after ? its state, so that reload and Back work.

export function here(hash = location.hash) {
  const [path, query] = hash.split(/\?(.*)/s);
  return { path, query: Object.fromEntries(new URLSearchParams(query)) };
}

export function address(path, query = {}) {
  const text = String(new URLSearchParams(Object.entries(query).filter(([, value]) => value)));
  return text ? `${path}?${text}` : path;
}

export const jobAddress = (job, query) => address(`#/jobs/${job.id}`, query);

// It carries the table's state, for the way back.
export const rowAddress = (job, row, query) => address(`#/jobs/${job.id}/rows/${row}`, query);
