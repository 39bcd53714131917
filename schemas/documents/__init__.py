"""The schemas of the API's responses. `openapi.yaml` is built from them, and the tests check responses against it.

They only describe responses. The code that writes a response builds a plain dict, and does not use them.

- `items`: a policy, a comparison and a chart.
- `jobs`, `plans` and `rows`: a job, what a plan adds to it, and its result rows.
- `previews`: how a file would be read.
- `notices`: warnings and errors.
- `members`: the functions with which the other modules declare the members of a JSON object.
"""
