"""Decides who may call the service: API keys, CORS, and the checks of host and origin that apply without keys."""

import hashlib
import hmac
import ipaddress
from functools import lru_cache

from flask import Flask, Response, g, request

from orderpoint.service.api.problems import ProblemError
from orderpoint.settings.environment import Settings

# The owner of every job when there are no keys. No key's name can be this.
ANYONE = "*"
# A route needs a key unless its blueprint is listed here, so a new route cannot be left open by mistake.
_OPEN_BLUEPRINTS = ("site", "health")
_ALLOWED_HEADERS = "Authorization, Content-Encoding, Content-Type, Idempotency-Key, If-None-Match, Prefer, X-Request-Id"
_EXPOSED_HEADERS = (
    "Content-Disposition, ETag, Location, Orderpoint-Rows-Left-Out, Preference-Applied, Retry-After, X-Request-Id"
)


def guard(app: Flask, settings: Settings) -> None:
    """Check every request of the app before its route runs, and set `g.owner` to the name of the caller's key."""
    digests = [(name, _digest(secret)) for name, secret in settings.api_keys]

    @app.before_request
    def admit() -> Response | None:
        environ = request.environ
        origin = environ.get("HTTP_ORIGIN")
        listed = origin in settings.cors_origins
        if not digests:
            _refuse_other_sites(settings, environ.get("HTTP_HOST", "localhost"), None if listed else origin)
        if listed and request.method == "OPTIONS" and "HTTP_ACCESS_CONTROL_REQUEST_METHOD" in environ:
            allowed = {"Methods": "GET, POST, DELETE", "Headers": _ALLOWED_HEADERS}
            headers = {f"Access-Control-Allow-{what}": value for what, value in allowed.items()}
            return Response(status=204, headers=headers | {"Access-Control-Max-Age": "600"})
        if not digests:
            g.owner = ANYONE
        elif request.blueprint not in _OPEN_BLUEPRINTS and (request.endpoint or request.path.startswith("/v1")):
            g.owner = _name_of_key(digests, environ.get("HTTP_AUTHORIZATION", ""))
        return None

    def allow_origin(response: Response) -> Response:
        response.vary.add("Origin")
        if (origin := request.environ.get("HTTP_ORIGIN")) in settings.cors_origins:
            response.headers["Access-Control-Allow-Origin"] = origin
            response.headers["Access-Control-Expose-Headers"] = _EXPOSED_HEADERS
        return response

    if settings.cors_origins:
        app.after_request(allow_origin)


def _digest(secret: str) -> bytes:
    return hashlib.sha256(secret.encode()).digest()


def _name_of_key(digests: list[tuple[str, bytes]], authorization: str) -> str:
    """Return the name of the key in an Authorization header, or raise a 401 problem."""
    scheme, _, secret = authorization.partition(" ")
    # All digests have the same length, and all are compared, so the time taken reveals nothing about any key.
    sent = _digest(secret.strip())
    names = [name for name, digest in digests if hmac.compare_digest(digest, sent)]
    if not names or scheme.lower() != "bearer":
        raise ProblemError(401, "unauthorized", "Send a valid API key, as in Authorization: Bearer <secret>.")
    return names[0]


def _refuse_other_sites(settings: Settings, host: str, origin: str | None) -> None:
    """Raise a 403 problem for a request that a page of another web site may have made from the user's browser."""
    any_host = settings.allow_unauthenticated and not settings.allowed_hosts
    if not any_host and not _is_trusted_host(host, settings.allowed_hosts):
        detail = "Without API keys, the service answers to this host name only if ORDERPOINT_ALLOWED_HOSTS lists it."
        raise ProblemError(403, "host_not_allowed", detail)
    if origin is not None and origin.partition("://")[2].lower() != host.lower():
        detail = "A page on another origin may use the service only if ORDERPOINT_CORS_ORIGINS lists it."
        raise ProblemError(403, "origin_not_allowed", detail)


@lru_cache(64)
def _is_trusted_host(host: str, listed: tuple[str, ...]) -> bool:
    """Return whether a Host header is an IP address, localhost, or a listed name.

    Any other name is refused because a web site can point its own name at this machine (DNS rebinding). It cannot do
    that with an IP address.
    """
    name = (host if host.endswith("]") else host.rsplit(":", 1)[0]).lower()
    try:
        ipaddress.ip_address(name.strip("[]"))
    except ValueError:
        return name == "localhost" or name in listed
    return True
