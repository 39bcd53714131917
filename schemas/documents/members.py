"""Short ways to describe a document's members."""

from typing import Any

from marshmallow import Schema, fields, validate


def _options(description: str, null: bool, optional: bool) -> dict[str, Any]:
    return {
        "required": not optional,
        "allow_none": null,
        "metadata": {"description": description} if description else {},
    }


def number(description: str = "", *, null: bool = False, optional: bool = False) -> fields.Float:
    return fields.Float(**_options(description, null, optional))


def count(description: str = "", *, null: bool = False, optional: bool = False) -> fields.Integer:
    return fields.Integer(**_options(description, null, optional))


def text(description: str = "", *choices: str, null: bool = False, optional: bool = False) -> fields.String:
    return fields.String(validate=validate.OneOf(choices) if choices else None, **_options(description, null, optional))


def moment(description: str, *, null: bool = True) -> fields.DateTime:
    return fields.DateTime(**_options(description, null, False))


def one(schema: type[Schema], description: str = "", *, null: bool = False, optional: bool = False) -> fields.Nested:
    return fields.Nested(schema, **_options(description, null, optional))


def many(inner: Any, description: str = "", *, optional: bool = False) -> fields.List[Any]:
    item = inner if isinstance(inner, fields.Field) else fields.Nested(inner)
    return fields.List(item, **_options(description, False, optional))


def by_name(values: fields.Field[Any], description: str) -> fields.Dict:
    return fields.Dict(values=values, **_options(description, False, False))


def cell(description: str = "") -> fields.Raw:
    return fields.Raw(required=True, metadata={"type": ["string", "number", "null"], "description": description})


def page_of(schema: type[Schema], name: str) -> type[Schema]:
    return Schema.from_dict(
        {"items": many(schema), "next_cursor": text("Null on the last page.", null=True)}, name=name
    )
