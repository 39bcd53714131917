"""The fields of an item, the rules between them, and the documents of requests and responses.

Start with `item.load_item`, which checks one item, and `policy.policy_document`, which writes the answer.

- `fields`: every field of an item, with its description and its range.
- `rules` and `demand_rules`: the rules between fields. They also convert the fields to the engine's units.
- `checking`: the helpers that let the same rule check one item or a whole chunk of a catalogue.
- `strict`: Marshmallow fields that never convert one JSON type to another.
- `price_breaks` and `demand_history`: the two fields whose values are lists.
- `item`, `policy` and `comparison`: the requests about a single item, and their answers.
- `queries`: the query parameters of the routes that read.
- `reading`: the names that the API uses for how a file was read.
- `documents`: the schemas of the responses, from which `openapi.yaml` is built.
"""
