"""What a page or a resource needs of the running service and of its caller."""

from contextlib import ExitStack

from flask import current_app, g, request

from planner.domain.access import Role, Token
from planner.services.access.rights import acting_as
from planner.services.running.runtime import Runtime
from planner.store.database import Database


def runtime() -> Runtime:
    shared: Runtime = current_app.extensions["planner"]
    return shared


def db() -> Database:
    return runtime().db


def begin_request() -> None:
    """Until someone is admitted, the services show the least."""
    _act_as("display")


def serve(token: Token) -> None:
    """From here to the end of the request, the services show and change only what its role may."""
    g.token = token
    _act_as(token.role)


def _act_as(role: Role) -> None:
    g.setdefault("held", ExitStack()).enter_context(acting_as(role))


def end_request(_: BaseException | None) -> None:
    g.pop("held", ExitStack()).close()


def public_address(path: str) -> str:
    """How another device reaches a path. Behind a proxy, only the setting knows."""
    return (runtime().settings.public_url or request.url_root).rstrip("/") + path


def caller() -> Token:
    """Whom the guard of the API or of the pages has admitted."""
    token: Token = g.token
    return token


def actor() -> str:
    return caller().name
