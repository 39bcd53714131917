"""The route that runs a batch or a plan again with another catalogue target."""

from dataclasses import replace

import orjson
from flask import Blueprint, Response, request

from orderpoint.engine.policies.catalogue_target import CatalogueTarget
from orderpoint.ingest.catalogue.target import (
    TARGET_PARAMETERS,
    defaults_for_new_target,
    load_target,
    replaced_by_target,
    unit_cost_fault,
)
from orderpoint.messages.errors import Fault, InvalidInputError
from orderpoint.messages.message import say
from orderpoint.planning.kinds import KINDS
from orderpoint.planning.slots import GUIDE
from orderpoint.planning.stages import NewJob
from orderpoint.schemas.fields import MAX_TEXT, TEXT_MESSAGE
from orderpoint.schemas.strict import unknown_faults
from orderpoint.service.api.backend import backend
from orderpoint.service.api.job_document import can_be_rerun
from orderpoint.service.api.problems import ProblemError
from orderpoint.service.api.queueing import accepted, own_job, queue, submission
from orderpoint.workers.store.job import Job

routes = Blueprint("reruns", __name__)
PARAMETERS = TARGET_PARAMETERS | {"name": "A name for the new job. Default: the old one's."}


@routes.post("/v1/jobs/<job_id>/rerun")
def rerun_job(job_id: str) -> Response:
    """Queue a new job on an old job's stored input, so that its files need not be sent again."""
    old, given = own_job(job_id), request.args.to_dict()
    catalogue_target = _load_target(given)
    if not can_be_rerun(old):
        detail = "Only a batch or a plan that succeeded, and has a rerun link, can be run again. Send its files again."
        raise ProblemError(409, "job_not_rerunnable", detail)
    sent = submission(given.get("name", old.name), orjson.dumps(sorted(given.items())))
    job = backend().store.earlier(sent)
    if job is None:
        with backend().file_readers:
            job = queue(_new_job(old, catalogue_target, given), sent)
    return accepted(job)


def _load_target(given: dict[str, str]) -> CatalogueTarget:
    catalogue_target, faults = load_target(given)
    faults += unknown_faults(given, PARAMETERS, what="parameter")
    faults += [Fault(name, "too_long", TEXT_MESSAGE) for name, text in given.items() if len(text) > MAX_TEXT]
    if faults or catalogue_target is None:
        missing = Fault("catalogue_fill_rate", "required", say("give_a_catalogue_target"))
        raise InvalidInputError(faults or [missing])
    return catalogue_target


def _new_job(old: Job, catalogue_target: CatalogueTarget, given: dict[str, str]) -> NewJob:
    """Return the old job with the new catalogue target, and without the parameters and defaults that it replaces."""
    data, rerun = backend().store.data(old.id), KINDS[old.kind].rerun
    assert rerun is not None
    guide = data[GUIDE]
    if "unit_cost" not in {*guide.columns, *guide.defaults} and (fault := unit_cost_fault(catalogue_target)):
        raise InvalidInputError([fault])
    had_target = guide.catalogue_target is not None
    dropped = (*TARGET_PARAMETERS, *replaced_by_target(had_target))
    parameters = {name: value for name, value in old.description["parameters"].items() if name not in dropped} | given
    new_guide = replace(
        guide,
        catalogue_target=catalogue_target,
        defaults=defaults_for_new_target(guide.defaults, had_target=had_target),
    )
    return rerun(data, new_guide, old.description | {"parameters": parameters})
