"""Tells a full disk from the other reasons for which a write fails."""

import errno
import logging
import re
import tempfile
from pathlib import Path
from typing import Any

import redis
from polars.exceptions import PolarsError

from orderpoint.service.api.problems import problem

_log = logging.getLogger(__name__)
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
# Native libraries and Redis report the text of a system error, but not its errno.
_NO_ROOM_IN_WORDS = re.compile("No space left on device|Dis[kc] quota exceeded|File too large")


def restore_temporary_folder() -> None:
    """Create the temporary folder again, in case a program that cleans up temporary files has removed it."""
    Path(tempfile.gettempdir()).mkdir(mode=0o700, parents=True, exist_ok=True)


def disk_problem(error: BaseException) -> dict[str, Any] | None:
    """Return the problem document if a full or unwritable disk caused the error, and otherwise None."""
    if isinstance(error, redis.ResponseError) and (refusal := re.search("MISCONF.*", str(error))):
        _log.error("Redis cannot write to its disk", extra={"facts": {"cause": refusal[0]}})
        state = "is full" if _NO_ROOM_IN_WORDS.search(refusal[0]) else "cannot be written to"
        detail = f"The disk on which Redis keeps the jobs {state}. Work goes on by itself once that is mended."
        return problem(503, "data_disk_full", detail)
    from_a_write = isinstance(error, OSError | PolarsError)
    if from_a_write and (getattr(error, "errno", None) in _NO_ROOM or _NO_ROOM_IN_WORDS.search(str(error))):
        _log.error("the temporary folder has no room", extra={"facts": {"folder": tempfile.tempdir}})
        detail = "The service's temporary folder has no room for this file. Try later, or have its operator make room."
        return problem(503, "temporary_folder_full", detail)
    return None
