"""The kinds of job. A new one is one module and one line in KINDS."""

from orderpoint.planning.batch import BATCH
from orderpoint.planning.plan import PLAN
from orderpoint.planning.single_item import COMPARISON, POLICY
from orderpoint.planning.stages import Kind, Stage

KINDS = {kind.name: kind for kind in (POLICY, BATCH, COMPARISON, PLAN)}


def find_kind(name: str) -> Kind:
    """Return the kind of this name. One that only a later release has is given as a kind with no stages."""
    return KINDS.get(name) or Kind(name, ())


def find_stage(kind: str, name: str) -> Stage | None:
    """Return a stage of a kind of job, or None if this release does not have it."""
    return next((stage for stage in find_kind(kind).stages if stage.name == name), None)
