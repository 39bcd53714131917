"""The route that takes a sales history."""

import orjson
from flask import Blueprint, Response, request

from orderpoint.ingest.inputs import PLAN_INPUTS
from orderpoint.ingest.options import load_plan_options
from orderpoint.ingest.plan.reader import read_plan_input
from orderpoint.planning.plan import new_plan
from orderpoint.service.api.backend import backend
from orderpoint.service.api.queueing import accepted, queue, submission
from orderpoint.service.api.uploads import receive

routes = Blueprint("plans", __name__)


@routes.post("/v1/plans")
def create_plan() -> Response:
    """Read an uploaded sales history and any other input tables, and queue the job that plans from them."""
    load_plan_options(list(request.args.items(multi=True)))  # refuses a wrong parameter before the upload
    with receive(*PLAN_INPUTS) as upload:
        options = load_plan_options(upload.parameters)
        sent = submission(options.catalogue.name, upload.digest, orjson.dumps(sorted(upload.parameters)))
        job = backend().store.earlier(sent)
        if job is None:
            with backend().file_readers:
                given = read_plan_input(upload.files, options, backend().settings)
                job = queue(new_plan(given, upload.parameters), sent)
            del given  # frees its memory, since the caller may wait a while
    return accepted(job)
