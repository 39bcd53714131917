"""A catalogue comes in."""

from itertools import chain

import orjson
from flask import Blueprint, Response, request

from orderpoint.schemas.catalogue.options import load_options
from orderpoint.schemas.catalogue.reader import Catalogue, read_catalogue
from orderpoint.service.api.backend import backend
from orderpoint.service.api.queueing import accepted, parameters_document, queue, submission
from orderpoint.service.api.uploads import receive
from orderpoint.workers.kinds.batch import BATCH
from orderpoint.workers.kinds.solving import solving_bytes, solving_parts
from orderpoint.workers.store.jobs import Work

routes = Blueprint("batches", __name__)


@routes.post("/v1/batches")
def create_batch() -> Response:
    load_options(list(request.args.items(multi=True)))  # so that a wrong parameter costs no disk
    with receive("file") as upload:
        options = load_options(upload.parameters)
        sent = submission(options.name, upload.digest, orjson.dumps(sorted(upload.parameters)))
        job = backend().store.earlier(sent)
        if job is None:
            with backend().file_readers, read_catalogue(upload.files["file"], options, backend().settings) as catalogue:
                job = queue(_work(catalogue, upload.parameters), sent)
    return accepted(job)


def _work(catalogue: Catalogue, parameters: list[tuple[str, str]]) -> Work:
    guide, size = catalogue.guide, sum(catalogue.sizes)
    chunks = ((f"input:{number}", chunk) for number, chunk in enumerate(catalogue.chunks()))
    return BATCH.work(
        solving_parts(guide),
        data=chain([("plan", guide.dumps())], chunks),
        data_bytes=size,
        reserved_bytes=solving_bytes(guide),
        rows=guide.rows,
        shown=catalogue.description | {"parameters": parameters_document(parameters)},
    )
