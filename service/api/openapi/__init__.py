"""Builds the OpenAPI document. Start with `document.specification_yaml`.

`common` has the shared parts. Each other module describes a group of routes, in a function that returns their entries
in the document's `paths`.
"""
