"""Reads the service's settings from the ORDERPOINT_* environment variables."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any
from urllib.parse import urlsplit

from orderpoint.messages.text import nearest_name
from orderpoint.settings.machine import usable_cores, usable_memory

PREFIX = "ORDERPOINT_"
# Only the client commands read these, so the service ignores them.
CLIENT_SETTINGS = ("url", "api_key")


class SettingsError(Exception):
    """One or more settings are invalid. The message has a line for each."""


def _whole_number(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isascii() and text.isdigit() and least <= int(text) <= most):
            raise ValueError(f"must be a whole number from {least} to {most}, not {text!r}")
        return int(text)

    return parse


def _one_of(*choices: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError(f"must be one of {', '.join(choices)}, not {text!r}")
        return text.lower()

    return parse


def _flag(text: str) -> bool:
    return _one_of("true", "false", "1", "0")(text) in ("true", "1")


def _list_of(pattern: str, example: str) -> Callable[[str], tuple[str, ...]]:
    def parse(text: str) -> tuple[str, ...]:
        entries = tuple(entry.strip().lower().rstrip("/") for entry in text.split(","))
        for entry in entries:
            if not re.fullmatch(pattern, entry):
                raise ValueError(f"must be a list such as {example}, and {entry!r} is not like that")
        return entries

    return parse


def _redis_url(text: str) -> str:
    # The URL may hold a password, so no message repeats it.
    try:
        url = urlsplit(text)
        over_tcp = url.scheme in ("redis", "rediss") and url.hostname and url.port != 0
        if (over_tcp and re.fullmatch(r"/?\d*", url.path)) or (url.scheme == "unix" and url.path):
            return text
    except ValueError:
        pass
    raise ValueError("must look like redis://host:6379/0, rediss://:password@host:6380/0 or unix:///path/to/socket")


def _api_keys(text: str) -> tuple[tuple[str, str], ...]:
    """Parse a list of name:secret into pairs of a name and a secret."""
    keys: dict[str, str] = {}
    for position, entry in enumerate(text.split(","), 1):
        match = re.fullmatch(r"([\w.@-]{1,64}):([!-~]+)", entry.strip(), re.ASCII)
        if not match:
            raise ValueError(f"must be a list of name:secret with no spaces in either, and entry {position} is not")
        if keys.setdefault(match[2], match[1]) != match[1]:
            raise ValueError(f"gives the secret of entry {position} to two names")
    return tuple((name, secret) for secret, name in keys.items())


def _setting(parse: Callable[[str], object], default: object, *, secret: bool = False) -> Any:
    """Declare a setting with the function that parses its text. A secret one is left out of `repr`."""
    return field(default=default, metadata={"parse": parse}, repr=not secret)


_MEMORY = usable_memory()
# By default there is one process for each core, but at most one for each 512 MiB: a container may have all of a host's
# cores and little of its memory.
_PROCESSES = max(min(usable_cores(), _MEMORY // 2**29), 1)
_HOST = r"([a-z0-9_.-]+|\[[0-9a-f:]+\])"


@dataclass(frozen=True)
class Settings:
    """The service's settings, each named as its variable is, in lower case and without the prefix.

    docs/operations.md describes each one.
    """

    redis_url: str = _setting(_redis_url, "", secret=True)
    redis_timeout_seconds: int = _setting(_whole_number(1, 600), 3)
    embedded_max_memory_bytes: int = _setting(_whole_number(2**23, 2**50), _MEMORY // 2)
    api_keys: tuple[tuple[str, str], ...] = _setting(_api_keys, (), secret=True)
    allow_unauthenticated: bool = _setting(_flag, False)
    allowed_hosts: tuple[str, ...] = _setting(_list_of(_HOST, "stock.example.com,10.0.0.5"), ())
    cors_origins: tuple[str, ...] = _setting(_list_of(rf"https?://{_HOST}(:\d+)?", "https://erp.example.com"), ())
    api_processes: int = _setting(_whole_number(1, 256), min(_PROCESSES, 4))
    worker_processes: int = _setting(_whole_number(1, 256), min(_PROCESSES, 8))
    job_ttl_seconds: int = _setting(_whole_number(1, 10**9), 7 * 86400)
    max_unfinished_jobs: int = _setting(_whole_number(1, 10**9), 10_000)
    max_rows: int = _setting(_whole_number(1, 10**9), 5_000_000)
    max_history_lines: int = _setting(_whole_number(1, 10**10), 20_000_000)
    max_upload_bytes: int = _setting(_whole_number(1, 2**40), 512 * 2**20)
    transfer_timeout_seconds: int = _setting(_whole_number(1, 86400), 30)
    chunk_rows: int = _setting(_whole_number(1, 10**6), 32_000)
    lease_seconds: int = _setting(_whole_number(1, 3600), 10)
    log_level: str = _setting(_one_of("debug", "info", "warning", "error"), "info")
    log_format: str = _setting(_one_of("auto", "text", "json"), "auto")


def load_settings(environment: Mapping[str, str] = os.environ) -> Settings:
    """Return the settings that the environment gives, with the default for any that is unset or empty.

    Raises SettingsError with a line for each invalid or misspelt variable.

    >>> load_settings({"ORDERPOINT_MAX_ROWS": "1000"}).max_rows
    1000
    """
    parsers = {setting.name: setting.metadata["parse"] for setting in fields(Settings)}
    values, complaints = {}, []
    for variable, text in sorted(environment.items()):
        name = variable.removeprefix(PREFIX).lower()
        if not variable.startswith(PREFIX) or name in CLIENT_SETTINGS or not text.strip():
            continue
        if name in parsers:
            try:
                values[name] = parsers[name](text.strip())
            except ValueError as error:
                complaints.append(f"{variable} {error}.")
        # Kubernetes sets variables such as ORDERPOINT_PORT itself, so only a likely misspelling is an error.
        elif meant := nearest_name(name, parsers, 0.85):
            complaints.append(f"{variable} is not a setting. Did you mean {PREFIX}{meant.upper()}?")
    if complaints:
        raise SettingsError("\n".join(complaints))
    return Settings(**values)
