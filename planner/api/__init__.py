"""The JSON API."""

from importlib import import_module

from flask import Flask

from planner.api import health, openapi

PREFIX = "/api/v1"
# In the order of the documentation.
_RESOURCES = (
    *("plant", "cells", "products", "calendar", "roster", "identity", "daily", "forecasts", "counts"),
    *("plans", "publications", "floor", "horizon", "pins", "scenarios", "orders", "cover", "reports"),
    *("files", "jobs", "events", "access"),
)


def install(app: Flask) -> None:
    api = openapi.make_api(app)
    for resource in _RESOURCES:
        api.register_blueprint(import_module(f"planner.api.resources.{resource}").blp, url_prefix=PREFIX)
    api.register_blueprint(health.blp)
    app.register_blueprint(openapi.pages, url_prefix=PREFIX)
