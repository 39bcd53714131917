"""A catalogue comes in."""

import hashlib
import tempfile
from itertools import chain
from typing import IO

import orjson
from flask import Blueprint, Response, request
from werkzeug.exceptions import ClientDisconnected, RequestEntityTooLarge

from orderpoint.schemas.catalogue.options import load_options
from orderpoint.schemas.catalogue.reader import read_catalogue
from orderpoint.schemas.tables.refusals import too_large, unreadable
from orderpoint.service.api.backend import backend
from orderpoint.service.api.queueing import accepted, queue, submission
from orderpoint.service.api.responses import store_full
from orderpoint.workers.kinds.batch import BATCH
from orderpoint.workers.kinds.solving import solving_parts

routes = Blueprint("batches", __name__)
_MULTIPART_OVERHEAD = 65536


@routes.post("/v1/batches")
def create_batch() -> Response:
    settings, store, monitor = backend().settings, backend().store, backend().monitor
    parameters = list(request.args.items(multi=True))
    options = load_options(parameters)
    with tempfile.TemporaryFile() as file:
        digest = _receive(file, settings.max_upload_bytes)
        if request.mimetype == "multipart/form-data" and request.form:
            parameters += request.form.items(multi=True)
            options = load_options(parameters)
        sent = submission(options.name, digest, orjson.dumps(sorted(parameters)))
        job = store.earlier(sent)
        if job is None:
            with backend().file_readers, read_catalogue(file, options, settings) as catalogue:
                guide = catalogue.guide
                if not monitor.has_room_for_batch(sum(catalogue.sizes), guide.rows):
                    raise store_full()
                chunks = ((f"input:{number}", chunk) for number, chunk in enumerate(catalogue.chunks()))
                data = chain([("plan", guide.dumps())], chunks)
                work = BATCH.work(solving_parts(guide), data=data, rows=guide.rows, shown=catalogue.description)
                job = queue(work, sent)
    return accepted(job)


def _receive(file: IO[bytes], limit: int) -> bytes:
    """Copies the upload to disk, and returns its digest."""
    multipart = request.mimetype == "multipart/form-data"
    request.max_content_length = limit + (_MULTIPART_OVERHEAD if multipart else 1)
    digest = hashlib.sha256()
    try:
        if multipart and len(request.files.getlist("file")) != 1:
            raise unreadable("A multipart body needs one whole file, in the field named file.")
        source = request.files["file"].stream if multipart else request.stream
        while block := source.read(1 << 20):
            if file.tell() + len(block) > limit:
                raise RequestEntityTooLarge
            digest.update(block)
            file.write(block)
    except RequestEntityTooLarge:
        raise too_large(f"{limit:,} bytes") from None
    # gunicorn ends the stream quietly when the sender goes away.
    if not multipart and file.tell() < (request.content_length or 0):
        raise ClientDisconnected
    return digest.digest()
