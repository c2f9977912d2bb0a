"""What a page or a resource needs of the running service and of its caller."""

from contextlib import ExitStack

from flask import current_app, g

from planner.domain.access import Token
from planner.services.access.rights import acting_as
from planner.services.running.runtime import Runtime
from planner.store.database import Database


def runtime() -> Runtime:
    shared: Runtime = current_app.extensions["planner"]
    return shared


def db() -> Database:
    return runtime().db


def serve(token: Token) -> None:
    """From here to the end of the request, the services show and change only what its role may."""
    g.token = token
    g.setdefault("held", ExitStack()).enter_context(acting_as(token.role))


def end_request(_: BaseException | None) -> None:
    g.pop("held", ExitStack()).close()


def caller() -> Token:
    """Whom the guard of the API or of the pages has admitted."""
    token: Token = g.token
    return token


def actor() -> str:
    return caller().name
