"""What a page or a resource needs of the running service and of its caller."""

from flask import current_app, g

from planner.domain.access import Token
from planner.services.running.runtime import Runtime
from planner.store.database import Database


def runtime() -> Runtime:
    shared: Runtime = current_app.extensions["planner"]
    return shared


def db() -> Database:
    return runtime().db


def caller() -> Token:
    """Whom the guard of the API or of the pages has admitted."""
    token: Token = g.token
    return token


def actor() -> str:
    return caller().name
