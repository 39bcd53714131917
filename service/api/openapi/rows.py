"""The routes that give a job's rows."""

from marshmallow import Schema

from orderpoint.schemas.documents.rows import FailedPage, ResultPage
from orderpoint.schemas.queries import RowsQuery
from orderpoint.service.api.openapi.common import ID, Json, json_answer, operation
from orderpoint.service.api.routes.rows import MEDIA_TYPES


def row_paths() -> Json:
    def rows(name: str, summary: str, page: type[Schema]) -> Json:
        answer = json_answer("A page of JSON, or the whole in another format.", page)
        answer["content"] |= {MEDIA_TYPES[form]: {} for form in ("csv", "ndjson", "xlsx")}
        parameters = [ID, {"in": "query", "schema": RowsQuery}]
        return {"get": operation(name, summary, {"200": answer}, (404, 409, 422, 503), parameters=parameters)}

    return {
        "/v1/jobs/{id}/results": rows("getResults", "A finished batch's rows, in input order", ResultPage),
        "/v1/jobs/{id}/errors": rows("getErrors", "Its failed rows, with their input", FailedPage),
    }
