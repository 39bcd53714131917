"""What a part leaves behind. It is recorded all at once, and only once."""

from dataclasses import dataclass, field
from typing import Any

import orjson


@dataclass(frozen=True)
class Outcome:
    stored: dict[str, bytes] = field(default_factory=dict)  # for later stages and for readers, by name
    removed: tuple[str, ...] = ()  # what no part will read again
    solved: int = 0  # rows or items that have their answer now
    failed: int = 0
    result: dict[str, Any] | None = None
    error: dict[str, Any] | None = None  # a problem document, which ends the job at once
    shown: dict[str, Any] = field(default_factory=dict)  # members of the job's document
    summary: dict[str, Any] = field(default_factory=dict)  # members of its summary
    warnings: list[dict[str, str]] = field(default_factory=list)  # added to its warnings
    parts: dict[str, int] = field(default_factory=dict)  # new numbers of parts for stages; 0 skips one
    back_to: str | None = None  # an earlier stage, to run next

    def job_fields(self, part: int) -> dict[str, str]:
        """As `Job.from_hash` and the scripts read them."""
        documents: dict[str, Any] = {f"shown:{name}": value for name, value in self.shown.items()}
        documents |= {f"summary:{name}": value for name, value in self.summary.items()}
        documents |= {f"parts:{stage}": count for stage, count in self.parts.items()}
        # Padded, so that warnings sort in the order of the parts.
        optional = {"result": self.result, "error": self.error, f"warnings:{part:09}": self.warnings}
        documents |= {name: value for name, value in optional.items() if value}
        fields = {name: orjson.dumps(value).decode() for name, value in documents.items()}
        return fields | ({"back_to": self.back_to} if self.back_to else {})
