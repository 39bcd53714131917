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


class Missing(Schema):
    field = text("The field or parameter to settle.")
    message = text("One line. It ends with the option, if there is one.")
    column = text("The likeliest column.", null=True)
    values = many(fields.String(), "A few of that column's values.")
    option = text("name=value, ready to send. Where there is no column, its value is only an example.", null=True)


class Problem(Schema):
    type = text()
    title = text()
    status = count()
    code = text("Stable: programs should test this.")
    detail = text("For people. It may have several lines.")
    errors = many(FieldError, "Every field at fault.", optional=True)
    headers = many(fields.String(), "The headers found in a file that was refused.", optional=True)
    file = text("Which of a plan's files was refused: history or items.", optional=True)
    missing = many(Missing, "What to settle before a refused file can be read.", optional=True)
    sheet = text("The sheet that was read.", optional=True)
    sheets = many(fields.String(), "The sheets to choose from.", optional=True)
