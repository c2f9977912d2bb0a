"""The JSON API."""

from flask import Flask

from planner.api import health, openapi
from planner.api.resources import (
    access,
    calendar,
    cells,
    events,
    files,
    forecasts,
    jobs,
    pins,
    plans,
    plant,
    products,
    roster,
    scenarios,
)

PREFIX = "/api/v1"
_RESOURCES = (
    plant,
    cells,
    products,
    calendar,
    roster,
    forecasts,
    plans,
    pins,
    scenarios,
    files,
    jobs,
    events,
    access,
)


def install(app: Flask) -> None:
    api = openapi.make_api(app)
    for resource in _RESOURCES:
        api.register_blueprint(resource.blp, url_prefix=PREFIX)
    api.register_blueprint(health.blp)
    app.register_blueprint(openapi.pages, url_prefix=PREFIX)
