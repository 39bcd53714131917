"""The routes that serve the dashboard, the OpenAPI document and Swagger UI. None needs an API key."""

import json
from functools import cache
from importlib.resources import files

from flask import Blueprint, Response, send_from_directory

from orderpoint.erps import ERP_NAMES
from orderpoint.service.api.openapi.document import specification_yaml

routes = Blueprint("site", __name__)
_STATIC = str(files("orderpoint.service") / "dashboard")
_SWAGGER = str(files("flask_swagger_ui") / "dist")
_CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob: data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_specification = cache(specification_yaml)


def _page(name: str) -> Response:
    response = send_from_directory(_STATIC, name)
    response.headers["Content-Security-Policy"] = _CONTENT_SECURITY_POLICY
    response.headers["Referrer-Policy"] = "same-origin"
    return response


@routes.get("/")
def dashboard() -> Response:
    return _page("index.html")


@routes.get("/docs")
def docs() -> Response:
    return _page("docs.html")


@routes.get("/openapi.yaml")
def specification() -> Response:
    return Response(_specification(), content_type="application/yaml")


@routes.get("/static/<path:name>")
def static(name: str) -> Response:
    """Serve a file of the dashboard or of Swagger UI. erps.js is generated, so that the ERPs are listed only once."""
    if name == "erps.js":
        module = f"export const ERP_NAMES = {json.dumps(ERP_NAMES)};\n"
        return Response(module, mimetype="text/javascript", headers={"Cache-Control": "no-cache"})
    from_swagger = name in ("swagger-ui-bundle.js", "swagger-ui.css")
    return send_from_directory(_SWAGGER if from_swagger else _STATIC, name)
