"""Logs: readable on a terminal, and one JSON object a line anywhere else."""

import logging
import sys
import time
from contextvars import ContextVar
from typing import Any

import billiard.util
import orjson

from orderpoint.messages.text import printable
from orderpoint.settings.environment import Settings

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


def _facts(record: logging.LogRecord) -> dict[str, Any]:
    """Return what the caller passed as extra={"facts": ...}, with the id of the request being served."""
    facts: dict[str, Any] = getattr(record, "facts", {})
    return facts | {"request_id": current} if (current := request_id.get()) else facts


class _JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        moment = f"{time.strftime('%Y-%m-%dT%H:%M:%S', time.gmtime(record.created))}.{int(record.msecs):03}Z"
        line = {"time": moment, "level": record.levelname.lower(), "logger": record.name}
        line |= {"message": printable(record.getMessage()), **_facts(record)}
        if record.exc_info:
            line["exception"] = printable(self.formatException(record.exc_info))
        return orjson.dumps(line, default=str).decode()


class _Readable(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        facts = (f"{name}={value}" for name, value in _facts(record).items())
        moment = self.formatTime(record, "%H:%M:%S")
        line = " ".join([moment, f"{record.levelname:7}", record.getMessage().strip(), *facts])
        # A user's text must not start a line of its own, or send control codes to the terminal.
        line = line if line.isprintable() else line.encode("unicode_escape").decode()
        return f"{line}\n{self.formatException(record.exc_info)}" if record.exc_info else line


def set_up_logs(settings: Settings) -> None:
    """Send this process's logs to standard error, in the format and from the level that the settings give."""
    readable = settings.log_format == "text" or (settings.log_format == "auto" and sys.stderr.isatty())
    handler = logging.StreamHandler(sys.__stderr__)
    handler.setFormatter(_Readable() if readable else _JsonLines())
    logging.basicConfig(level=settings.log_level.upper(), handlers=[handler], force=True)
    logging.captureWarnings(True)
    billiard.util.get_logger()  # called now, because its first call would undo the settings below
    for talkative in ("celery", "kombu", "multiprocessing", "gunicorn.error", "matplotlib", "charset_normalizer"):
        logger = logging.getLogger(talkative)
        logger.handlers, logger.propagate = [], True
        logger.setLevel(max(logging.WARNING, logging.root.level))
