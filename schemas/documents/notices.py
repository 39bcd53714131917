"""Warnings and errors."""

from marshmallow import Schema, fields

from orderpoint.engine.warnings import WARNINGS
from orderpoint.schemas.documents.members import count, many, text


class Notice(Schema):
    code = text(f"Expect new ones. A policy's are: {', '.join(WARNINGS)}.")
    message = text()


class FieldError(Schema):
    field = text()
    code = text("Such as required, invalid_type, out_of_range, invalid_choice, conflict or unknown_field.")
    message = text()


class Problem(Schema):
    type = text()
    title = text()
    status = count()
    code = text("Stable: programs should test this.")
    detail = text("For people.")
    errors = many(FieldError, "Every field at fault.", optional=True)
    headers = many(fields.String(), "The headers found in a file that was refused.", optional=True)
    sheets = many(fields.String(), "The sheets to choose from.", optional=True)
