"""Rendering a page, and moving on to the next with a word of what was done."""

from collections.abc import Sequence
from datetime import timedelta
from functools import cache
from secrets import token_urlsafe
from typing import Any
from urllib.parse import quote

from flask import g, redirect, request
from jinja2 import Environment, PackageLoader, StrictUndefined
from werkzeug import Response

from planner.domain.undo import Undo
from planner.files.labels import kind_called, label
from planner.schemas.undo import dump_undo
from planner.services.access.tokens import is_first_admin, session_life
from planner.services.reports.expiries import expiries
from planner.services.running.runtime import http_status
from planner.web import forms, local, notation, places, valid_from, wording
from planner.web.drawings.svg import colour
from planner.web.editing.catalogue import SETTINGS_TABS
from planner.web.editing.filling import visible
from planner.web.language import speak_languages, told
from planner.web.links import this_page, url
from planner.web.visit import (
    SESSION,
    can,
    cookie,
    csrf_token,
    drop_cookie,
    role_called,
    visitor,
    with_cookie,
)
from planner.wording.languages import language, language_codes

_NOTICE = "planner_notice"
_NOTICE_LENGTH = 300
_WARNINGS = "planner_warnings"
_UNDO = "planner_undo"
# A cookie holds 4,096 bytes, and quoting can treble them.
_WARNINGS_BYTES = 1200


@cache
def _templates() -> Environment:
    """The pages' own environment, so that no filter or template name meets the API's."""
    templates = Environment(
        loader=PackageLoader("planner.web"),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
        auto_reload=False,
    )
    speak_languages(templates)
    filters = (*wording.FILTERS, *local.FILTERS, *notation.FILTERS, *places.FILTERS, visible)
    templates.filters.update({write.__name__: write for write in filters})
    templates.tests.update(wording.TESTS)
    templates.globals.update(
        {
            call.__name__: call
            for call in (
                url,
                this_page,
                can,
                visitor,
                colour,
                forms.typed,
                forms.sent,
                forms.asks,
                forms.breaks_a_limit,
                forms.grid_field,
            )
        },
        expiries=expiries,
        is_first_admin=is_first_admin,
        session_life=session_life,
        kind_called=kind_called,
        role_called=role_called,
        label_of=label,
        request=request,
        session_csrf=lambda: csrf_token(cookie(SESSION)),
        page_key=lambda: g.setdefault("page_key", token_urlsafe(12)),
        REASONS=wording.REASONS,
        ABSENCE_REASONS=wording.ABSENCE_REASONS,
        STATES=wording.STATES,
        SETTINGS_TABS=SETTINGS_TABS,
    )
    templates.globals.update({call.__name__: call for call in valid_from.GLOBALS})
    return templates


def prepare() -> None:
    """Compiles the day's templates and the languages, which would double the first visitor's wait."""
    for name in _templates().list_templates():
        if name.startswith(("day", "parts/", "base.", "shell.")):
            _templates().get_template(name)
    for code in language_codes():
        language(code)


def _taken(name: str) -> str:
    if value := cookie(name):
        drop_cookie(name)
    return value


def page(template: str, status: int = 200, *, in_passing: bool = False, **context: Any) -> Response:
    """One that is shown `in_passing` leaves the notice for the next page too."""
    refused = forms.refusal()
    notice, warned, undo = map(cookie if in_passing else _taken, (_NOTICE, _WARNINGS, _UNDO))
    context |= {"notice": notice, "cautions": warned.splitlines(), "undo": undo, "refusal": refused}
    html = _templates().get_template(template).render(context)
    return Response(html, http_status(refused) if refused else status, mimetype="text/html")


def go(address: str, notice: str = "", warnings: Sequence[str] = (), undo: Undo | None = None) -> Response:
    """The cookies are part of the response, so that a form's second sending gets them too."""
    lines = "\n".join(map(places.board_warning, warnings)).encode()
    undoing = dump_undo(undo) if undo else ""
    response, cookies = (
        redirect(address, 303),
        {
            _NOTICE: told(notice)[:_NOTICE_LENGTH],
            _WARNINGS: lines[:_WARNINGS_BYTES].decode(errors="ignore") + "…" * (len(lines) > _WARNINGS_BYTES),
            _UNDO: undoing if len(quote(undoing)) <= 3 * _WARNINGS_BYTES else "",
        },
    )
    for name, value in cookies.items():
        # An undo must never stand beside a later notice.
        if value or (name == _UNDO and notice and cookie(name)):
            with_cookie(response, name, value, timedelta(minutes=1))
    return response


def download(name: str, media_type: str, content: bytes) -> Response:
    response = Response(content, mimetype=media_type)
    response.headers.set("Content-Disposition", "attachment", filename=name)
    return response
