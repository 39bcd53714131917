"""Builds the Flask app from its routes and hooks."""

from flask import Flask

from orderpoint.service.api.access import guard
from orderpoint.service.api.backend import Backend
from orderpoint.service.api.observing import observe
from orderpoint.service.api.responses import handle_errors
from orderpoint.service.api.routes import batches, charts, health, jobs, plans, policies, previews, reruns, rows, site
from orderpoint.settings.environment import Settings, load_settings


def create_app(settings: Settings | None = None) -> Flask:
    """Return the app. Without `settings`, they are read from the environment."""
    settings = settings or load_settings()
    app = Flask(__name__, static_folder=None)
    app.url_map.merge_slashes = False
    backend = app.extensions["orderpoint"] = Backend(settings)
    observe(app, backend.metrics)
    guard(app, settings)
    handle_errors(app)
    for module in (policies, batches, plans, previews, jobs, reruns, rows, charts, health, site):
        app.register_blueprint(module.routes)
    app.register_blueprint(health.guarded_routes)
    return app
