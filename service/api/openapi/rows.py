"""Describes the routes that give a job's rows."""

from marshmallow import Schema

from orderpoint.exports.query import ResultsQuery, RowsQuery, TableQuery
from orderpoint.planning.stages import ResultTable
from orderpoint.schemas.documents.members import cell, page_of
from orderpoint.schemas.documents.rows import FailedPage, ResultPage, RowInDetail
from orderpoint.service.api.openapi.common import ID, Json, json_answer, operation, parameter
from orderpoint.service.api.routes.rows import LEFT_OUT, MEDIA_TYPES, STAGE_TABLES


def table_page(table: ResultTable) -> type[Schema]:
    """Return the schema of a page of a table that a stage makes."""
    row = Schema.from_dict({column.header: cell() for column in table.columns}, name=f"{table.name.title()}Row")
    return page_of(row, f"{table.name.title()}Page")


def row_paths() -> Json:
    def rows(name: str, summary: str, page: type[Schema], query: type[Schema]) -> Json:
        answer = json_answer("A page of JSON, or the whole in another format.", page)
        answer["content"] |= {media_type: {} for form, media_type in MEDIA_TYPES.items() if form != "json"}
        if query is ResultsQuery:
            about = "With an ERP's layout: how many of the selected rows have no new level in the file."
            answer["headers"] = {LEFT_OUT: {"description": about, "schema": {"type": "integer"}}}
        parameters = [ID, {"in": "query", "schema": query}]
        return {"get": operation(name, summary, {"200": answer}, (404, 409, 422, 503), parameters=parameters)}

    number = parameter("row", "path", "The row's number.", {"type": "integer", "minimum": 1}, required=True)
    one = {"200": json_answer("The row.", RowInDetail)}
    return {
        "/v1/jobs/{id}/results": rows("getResults", "A finished job's rows", ResultPage, ResultsQuery),
        "/v1/jobs/{id}/results/{row}": {
            "get": operation(
                "getRow", "One row, with what it was solved from", one, (404, 409, 503), parameters=[ID, number]
            )
        },
        "/v1/jobs/{id}/errors": rows("getErrors", "Its failed rows, with their input", FailedPage, RowsQuery),
        **{
            f"/v1/jobs/{{id}}/{name}": rows(f"get{name.title()}", table.description, table_page(table), TableQuery)
            for name, table in STAGE_TABLES.items()
        },
    }
