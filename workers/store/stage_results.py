"""A part's result as fields of its job's hash."""

from typing import Any

import orjson

from orderpoint.messages.wording import with_wording
from orderpoint.planning.stages import PartResult


def job_fields(result: PartResult, part: int) -> dict[str, str]:
    """Return the fields as `Job.from_hash` and the scripts read them. `part` is counted through the whole job."""
    documents: dict[str, Any] = {f"summary:{name}": value for name, value in result.summary.items()}
    documents |= {f"parts:{stage}": count for stage, count in result.part_counts.items()}
    # The number is padded, so that warnings sort in the order of the parts.
    optional = {"result": result.answer, "error": result.error, f"warnings:{part:09}": result.warnings}
    documents |= {name: with_wording(value) for name, value in optional.items() if value}
    fields = {name: orjson.dumps(value).decode() for name, value in documents.items()}
    return fields | ({"back_to": result.back_to} if result.back_to else {})
