"""Anonymising a person."""

from werkzeug import Response

from planner.domain.errors import InputError
from planner.request_context import actor, db
from planner.services.privacy.anonymising import anonymise, find_person
from planner.web.forms import flag, or_show, refusal, required, text
from planner.web.guard import needs
from planner.web.links import url
from planner.web.pages import go, page
from planner.web.section import Section
from planner.wording import say

section = Section("privacy", __name__, url_prefix="/people/anonymise")


def _page() -> Response:
    """After a refusal there may be nobody to show: the code was unknown, or is anonymised already."""
    try:
        person = find_person(db(), text("code")) if text("code") else None
    except InputError:
        if not refusal():
            raise
        person = None
    return page("anonymise.html", person=person)


@section.get("")
@needs("admin")
@or_show(_page)
def confirm() -> Response:
    return _page()


@section.form("", "admin", _page)
def forget() -> Response:
    code = required("code")
    if text("again") != code:
        raise InputError.at("code", say("type {code!r} exactly, to confirm", code=code))
    done = anonymise(db(), actor(), code, revoke=flag("revoke"))
    if done.imports_dropped:
        told = say("The person is now {code}. Imports that were waiting must be sent again.", code=done.code)
    else:
        told = say("The person is now {code}.", code=done.code)
    return go(
        url("privacy.confirm"),
        told,
        [
            say("The token {name!r} still signs them in. Revoke it under Access.", name=one.name)
            for one in done.tokens
        ],
    )
