"""An HTTP client for the service, which retries while the service is restarting or busy."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

import click
import requests

from orderpoint.messages.terminal import harmless
from orderpoint.service.command.refusals import refusal_text

T = TypeVar("T")
# The seconds for which a call is retried by default, and the seconds if the service has never answered.
_PATIENCE, _PATIENCE_AT_FIRST = 300.0, 15.0
# The seconds to connect, and to wait for an answer. A large workbook takes minutes to read or to write.
_TIMEOUTS = (10, 900)


class _TryAgainError(Exception):
    def __init__(self, detail: str, seconds: float) -> None:
        super().__init__(detail)
        self.seconds = seconds


class Client:
    """A session with the service. `patience` is the seconds for which a failing call is retried, if not the default."""

    def __init__(self, url: str, api_key: str | None, patience: float | None) -> None:
        self._url = (url if "://" in url else f"http://{url}").rstrip("/")
        self._patience, self._has_answered = patience, False
        self._session = requests.Session()
        if api_key := (api_key or "").strip():
            if not (api_key.isascii() and api_key.isprintable()):
                raise click.BadParameter("it has a character that no key can have.", param_hint="--api-key")
            self._session.auth = lambda request: _with_key(request, api_key)

    def request(self, method: str, path: str, timeout: Any = _TIMEOUTS, **options: Any) -> requests.Response:
        """Make one attempt at a request, and raise an error unless it succeeds. Call this inside `with_retries`."""
        response = self._session.request(method, self._url + path, timeout=timeout, **options)
        self._has_answered = True
        if response.ok:
            return response
        try:
            detail = refusal_text(response.json())
        except (ValueError, KeyError, TypeError):
            detail = harmless(f"{self._url} answered {response.status_code} {response.reason}.")
        if response.status_code in (408, 429, 502, 503, 504):
            pause = response.headers.get("Retry-After", "")
            raise _TryAgainError(detail, float(pause) if pause.isdigit() else 1)
        hint = " Give it in ORDERPOINT_API_KEY." if response.status_code == 401 else ""
        raise click.ClickException(detail + hint)

    def with_retries(self, attempt: Callable[[], T]) -> T:
        """Call `attempt` until it succeeds. Raise ClickException on a permanent error, or when patience runs out."""
        failing_since = None
        while True:
            try:
                return attempt()
            except _TryAgainError as error:
                cause, pause = str(error), error.seconds
            except requests.exceptions.SSLError as error:
                raise click.ClickException(f"No secure connection to {self._url}: {error}") from None
            except (requests.ConnectionError, requests.Timeout, requests.exceptions.ChunkedEncodingError):
                cause, pause = (
                    f"The service at {self._url} does not answer. Is `orderpoint serve` running? "
                    "With --local, none is needed.",
                    0.5,
                )
            except requests.RequestException as error:
                raise click.ClickException(f"The request to {self._url} failed: {error}") from None
            failing_since = failing_since or time.monotonic()
            usual = _PATIENCE if self._has_answered else _PATIENCE_AT_FIRST
            left = failing_since + (usual if self._patience is None else self._patience) - time.monotonic()
            if left <= 0:
                raise click.ClickException(cause)
            time.sleep(min(pause, left))


def _with_key(request: requests.PreparedRequest, key: str) -> requests.PreparedRequest:
    request.headers["Authorization"] = f"Bearer {key}"
    return request
