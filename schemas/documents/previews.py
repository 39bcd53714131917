"""The schema of a preview, which shows how a file would be read."""

from marshmallow import Schema, fields

from orderpoint.schemas.documents.members import many, text
from orderpoint.schemas.documents.notices import Missing
from orderpoint.schemas.reading import HOLDS, PREVIEW_ROWS, SHAPES


class PreviewColumn(Schema):
    header = text("As a parameter would name it.")
    meaning = text(
        "column.<field>, history.<role>, description, or series for one period's or one item's demand. Null if unused.",
        null=True,
    )
    might_be = many(fields.String(), "Fields that an unused column may hold, for the sender to decide.")
    values = many(fields.String(allow_none=True), f"Its first {PREVIEW_ROWS} cells, cut short.")


class Preview(Schema):
    holds = text("A history goes to /v1/plans. A catalogue goes to /v1/batches, or with a history as items.", *HOLDS)
    shape = fields.String(
        required=True, allow_none=True, metadata={"description": f"A history's: one of {', '.join(SHAPES)}."}
    )
    sheet = text("The worksheet that was read.", null=True)
    columns = many(PreviewColumn)
    missing = many(Missing, "What a history's columns leave open.")
