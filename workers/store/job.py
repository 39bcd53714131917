"""A job as the store holds it."""

from dataclasses import dataclass
from typing import Any, Self

import orjson

from orderpoint.schemas.queries import UNFINISHED


@dataclass(frozen=True)
class Job:
    id: str
    kind: str
    owner: str
    name: str | None
    status: str
    parts: int  # a batch's chunks, or 1
    created_at: int  # milliseconds since 1970, by the clock of Redis
    started_at: int | None
    finished_at: int | None
    expires_at: int | None
    result: Any
    error: Any
    rows_total: int
    rows_solved: int
    rows_failed: int
    description: Any  # a batch's columns and warnings
    sums: dict[str, float]  # a finished batch's tallies

    @classmethod
    def from_hash(cls, stored: dict[bytes, bytes]) -> Self:
        text = {name.decode(): value.decode() for name, value in stored.items()}

        def moment(name: str) -> int | None:
            return int(text[name]) if name in text else None

        return cls(
            text["id"],
            text["kind"],
            text["owner"],
            text.get("name"),
            text["status"],
            int(text["parts"]),
            int(text["created_at"]),
            moment("started_at"),
            moment("finished_at"),
            moment("expires_at"),
            orjson.loads(text.get("result", "null")),
            orjson.loads(text.get("error", "null")),
            int(text.get("rows_total", 0)),
            int(text.get("rows_solved", 0)),
            int(text.get("rows_failed", 0)),
            orjson.loads(text.get("description", "null")),
            {name[4:]: float(value) for name, value in sorted(text.items()) if name.startswith("sum:")},
        )

    @property
    def finished(self) -> bool:
        return self.status not in UNFINISHED

    @property
    def queue(self) -> str:
        return "batches" if self.kind == "batch" else "singles"
