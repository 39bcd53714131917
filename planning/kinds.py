"""The kinds of job. A new one is one module and one line in KINDS."""

from orderpoint.planning.batch import BATCH
from orderpoint.planning.plan import PLAN
from orderpoint.planning.single_item import COMPARISON, POLICY
from orderpoint.planning.stages import Stage

KINDS = {kind.name: kind for kind in (POLICY, BATCH, COMPARISON, PLAN)}


def find_stage(kind: str, name: str) -> Stage | None:
    """None for a job that another release made, of a kind or at a stage that this one does not have."""
    return next((stage for stage in KINDS[kind].stages if stage.name == name), None) if kind in KINDS else None
