"""The route that shows how a file would be read."""

from flask import Blueprint, Response, request

from orderpoint.ingest.preview import load_preview_options, preview_document
from orderpoint.service.api.backend import backend
from orderpoint.service.api.responses import json_response
from orderpoint.service.api.uploads import receive

routes = Blueprint("previews", __name__)


@routes.post("/v1/previews")
def create_preview() -> Response:
    """Return an uploaded file's first rows and the meaning of each column. Nothing is stored."""
    load_preview_options(list(request.args.items(multi=True)))  # refuses a wrong parameter before the upload
    with receive("file") as upload, backend().file_readers:
        holds, options = load_preview_options(upload.parameters)
        document = preview_document(upload.files["file"], holds, options, backend().settings.max_upload_bytes)
    return json_response(document, headers={"Cache-Control": "no-store"})
