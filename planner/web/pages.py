"""Rendering a page, and moving on to the next with a word of what was done."""

from collections.abc import Sequence
from datetime import timedelta
from functools import cache
from typing import Any

from flask import redirect, request
from jinja2 import Environment, PackageLoader, StrictUndefined
from werkzeug import Response

from planner.files.labels import kind_called, label
from planner.services.access.tokens import is_first_admin, session_life
from planner.services.reports.expiries import expiries
from planner.services.running.runtime import http_status
from planner.web import forms, local, notation, places, valid_from, wording
from planner.web.drawings.svg import colour
from planner.web.editing.filling import visible
from planner.web.language import speak_languages, told
from planner.web.links import this_page, url
from planner.web.visit import SESSION, can, cookie, csrf_token, drop_cookie, keep_cookie, role_called, visitor
from planner.wording.languages import language, language_codes

_NOTICE = "planner_notice"
_NOTICE_LENGTH = 300
_WARNINGS = "planner_warnings"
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
    templates.globals.update(
        {
            call.__name__: call
            for call in (url, this_page, can, visitor, colour, forms.typed, forms.sent, forms.grid_field)
        },
        expiries=expiries,
        is_first_admin=is_first_admin,
        session_life=session_life,
        kind_called=kind_called,
        role_called=role_called,
        label_of=label,
        request=request,
        session_csrf=lambda: csrf_token(cookie(SESSION)),
        REASONS=wording.REASONS,
        STATES=wording.STATES,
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


def page(template: str, status: int = 200, **context: Any) -> Response:
    refused = forms.refusal()
    if notice := cookie(_NOTICE):
        drop_cookie(_NOTICE)
    if warned := cookie(_WARNINGS):
        drop_cookie(_WARNINGS)
    context |= {"notice": notice, "cautions": warned.splitlines(), "refusal": refused}
    html = _templates().get_template(template).render(context)
    return Response(html, http_status(refused) if refused else status, mimetype="text/html")


def go(address: str, notice: str = "", warnings: Sequence[str] = ()) -> Response:
    if lines := "\n".join(map(places.board_warning, warnings)).encode():
        kept = lines[:_WARNINGS_BYTES].decode(errors="ignore") + "…" * (len(lines) > _WARNINGS_BYTES)
        keep_cookie(_WARNINGS, kept, timedelta(minutes=1))
    if notice:
        keep_cookie(_NOTICE, told(notice)[:_NOTICE_LENGTH], timedelta(minutes=1))
    return redirect(address, 303)


def download(name: str, media_type: str, content: bytes) -> Response:
    response = Response(content, mimetype=media_type)
    response.headers.set("Content-Disposition", "attachment", filename=name)
    return response
