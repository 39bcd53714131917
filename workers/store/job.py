"""A job as the store holds it."""

import json
from dataclasses import dataclass
from typing import Any, Self

import orjson

from orderpoint.messages.wording import without_wording
from orderpoint.schemas.queries import UNFINISHED

_loads = json.JSONDecoder(object_hook=without_wording).decode


@dataclass(frozen=True)
class Job:
    """A job's state at the moment it was read. Its input and its rows' results are apart, in its JobData."""

    id: str
    kind: str
    owner: str
    name: str | None
    status: str
    stage: str
    progress: float  # the share of its parts that are done
    created_at: int  # milliseconds since 1970, by the clock of Redis
    started_at: int | None
    finished_at: int | None
    expires_at: int | None
    result: Any  # the answer of a job for one item
    error: Any
    has_rows: bool  # it is a batch or a plan
    rows_total: int
    rows_solved: int
    rows_failed: int
    description: dict[str, Any]  # the members of its document that it was made with
    later_warnings: list[dict[str, str]]  # those that its stages have added
    summary: dict[str, Any]  # what its stages have added to the summary
    sums: dict[str, float]  # once it has ended, the sum of its chunks' tallies

    @classmethod
    def from_hash(cls, stored: dict[bytes, bytes]) -> Self:
        """Return the job whose Redis hash has these fields."""
        text = {name.decode(): value.decode() for name, value in sorted(stored.items())}

        def moment(name: str) -> int | None:
            return int(text[name]) if name in text else None

        def group(prefix: str) -> dict[str, str]:
            return {name.removeprefix(prefix): value for name, value in text.items() if name.startswith(prefix)}

        later_warnings = [warning for warnings in group("warnings:").values() for warning in _loads(warnings)]
        return cls(
            id=text["id"],
            kind=text["kind"],
            owner=text["owner"],
            name=text.get("name"),
            status=text["status"],
            stage=text.get("stage", "solve"),  # format 1 had only this stage
            progress=1.0 if text["status"] == "succeeded" else float(text.get("progress", 0)),
            created_at=int(text["created_at"]),
            started_at=moment("started_at"),
            finished_at=moment("finished_at"),
            expires_at=moment("expires_at"),
            result=_loads(text.get("result", "null")),
            error=_loads(text.get("error", "null")),
            has_rows="rows_total" in text,
            rows_total=int(text.get("rows_total", 0)),
            rows_solved=int(text.get("rows_solved", 0)),
            rows_failed=int(text.get("rows_failed", 0)),
            description=_loads(text.get("description", "{}")),
            later_warnings=later_warnings,
            summary={name: orjson.loads(value) for name, value in group("summary:").items()},
            sums={name: float(value) for name, value in group("sum:").items()},
        )

    @property
    def finished(self) -> bool:
        """Whether the job has succeeded, failed or been cancelled."""
        return self.status not in UNFINISHED
