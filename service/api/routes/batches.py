"""The route that takes a catalogue."""

import orjson
from flask import Blueprint, Response, request

from orderpoint.ingest.catalogue.options import load_options
from orderpoint.ingest.catalogue.reader import read_catalogue
from orderpoint.planning.batch import new_batch
from orderpoint.service.api.backend import backend
from orderpoint.service.api.queueing import accepted, queue, submission
from orderpoint.service.api.uploads import receive

routes = Blueprint("batches", __name__)


@routes.post("/v1/batches")
def create_batch() -> Response:
    """Read an uploaded catalogue, and queue the job that solves its items."""
    load_options(list(request.args.items(multi=True)))  # refuses a wrong parameter before the upload
    with receive("file") as upload:
        options = load_options(upload.parameters)
        sent = submission(options.name, upload.digest, orjson.dumps(sorted(upload.parameters)))
        job = backend().store.earlier(sent)
        if job is None:
            with backend().file_readers, read_catalogue(upload.files["file"], options, backend().settings) as catalogue:
                job = queue(new_batch(catalogue, upload.parameters), sent)
    return accepted(job)
