"""The pages of every form in `planner.web.editing`: a list, an entry, saving and removing it."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

from flask import request
from werkzeug import Response

from planner.domain.plant import DATED, Plant
from planner.domain.update import item_of
from planner.request_context import actor, db
from planner.services.plans.reads import has_plans
from planner.services.plant.entries import Address, remove_entry, save_entry
from planner.services.plant.holidays import holiday_year
from planner.services.plant.reads import get_plant, still_ahead
from planner.web.editing.catalogue import FORMS, TABS
from planner.web.editing.description import Form
from planner.web.editing.filling import elsewhere, filled, revision
from planner.web.editing.kinds import Scope
from planner.web.entry_dates import mention, on_both_dates
from planner.web.forms import asked_window, flag, refusal, required, sent
from planner.web.guard import needs
from planner.web.language import language_code
from planner.web.links import url
from planner.web.pages import go, page
from planner.web.scheduled import go_saved
from planner.web.section import Section
from planner.web.valid_from import open_plant, opened_on, valid_from
from planner.wording import say

section = Section("entries", __name__)
_ROWS = 100


def _plant(form: Form) -> Plant:
    """The years of dated entries are read only for their own pages."""
    if form.schedulable:
        return open_plant(form.entries.part, _asked("of" if form.owner else "code"))
    return get_plant(db(), None if form.name in DATED else ())


def _asked(name: str) -> str:
    """From the address alone, since a form has a field of the same name."""
    return request.args.get(name, "")


def _address(form: Form, plant: Plant) -> Address:
    """A form that adds nothing has one entry. One by cell opens the cell's entry, if there is one."""
    owner = item_of(plant, form.owner.name, required("of")).code if form.owner else ""
    if form.by_cell and not _asked("code"):
        cell = item_of(plant, "cells", required("cell")).code
        known = cell in form.entries.listed(plant, owner) and request.method != "POST"
        return Address(owner, cell if known else None)
    return Address(owner, _asked("code") or (None if form.adding else ""))


def _home(form: Form, owner: str, day: date | None) -> str:
    if form.owner:
        return url(form.home or f"entries.{form.owner.name}", code=owner, valid_from=day)
    if form.home:
        return url(form.home)
    return url(f"entries.{'list_' if form.adding else ''}{form.name}", valid_from=day)


def index(form: Form) -> Response:
    plant, past = _plant(form), flag("past")
    rows, today = list(form.entries.listed(plant).items()), plant.today()
    ends = next((name for name in ("last", "date") if name in form.entries.blank()), None)
    if ends:
        rows = [row for row in rows if (row[1][ends] < today) == past]
        rows.sort(key=lambda row: row[1].get("first") or row[1][ends], reverse=past)
    holidays = holiday_year(plant, today, language_code()) if form.name == "closed_dates" else None
    listed = asked_window(_ROWS).of_list(rows)
    return page(
        "entries.html",
        form=form,
        tabs=TABS,
        plant=plant,
        listed=listed,
        ending=bool(ends),
        past=past,
        holidays=holidays,
    )


def show(form: Form) -> Response:
    plant = _plant(form)
    address = _address(form, plant)
    if address.key is None:
        values = form.entries.blank() | dict(form.initial(plant))
    else:
        values = form.entries.at(plant, address)
    cell = (address.key or required("cell")) if form.by_cell else address.owner
    refused = refusal() if sent(f"entries.save_{form.name}") else None
    scope = Scope(plant, cell, address.key, to_come=not form.schedulable)
    fields = filled(form.fields, form.role, values, scope, refused)
    held = [inner for inner in FORMS if inner.owner is form and not inner.home and address.key]
    return page(
        "entry.html",
        form=form,
        tabs=TABS,
        plant=plant,
        address=address,
        cell=cell,
        fields=fields,
        faults=elsewhere(fields, refused) if refused else None,
        held=[(inner, inner.entries.listed(plant, address.key or "")) for inner in held],
        home=_home(form, address.owner, opened_on()),
        scheduled=mention(form, plant, address),
    )


def save(form: Form) -> Response:
    plant, since = _plant(form), valid_from() if form.schedulable else None
    address, kind = _address(form, plant), form.entries
    dated = on_both_dates(form, plant, address) if form.schedulable else None
    typed = revision(form.fields, form.role, kind.blank(), address.key is None, dated)
    chosen = {"cell": address.key or required("cell")} if form.by_cell else {}
    outcome = save_entry(db(), actor(), kind, address, lambda stored: typed(stored) | chosen, since)
    then = _home(form, address.owner, ahead := still_ahead(plant, since))
    if address.key is None and not form.owner and not has_plans(db()):
        # While the plant is being set up, the start page leads.
        then = url("start.steps")
    elif any(inner.owner is form for inner in FORMS):
        then = url(f"entries.{form.name}", code=address.key or required("code"), valid_from=ahead)
    if ahead and not outcome.changes.changed and mention(form, plant, address).values:
        hint = say(
            "Only what you alter in the form is scheduled. To take back a scheduled value, open the form "
            "as on the date of that change."
        )
        return go(then, say("Nothing changed."), [hint])
    return go_saved(
        then, say("Saved.") if outcome.changes.changed else say("Nothing changed."), outcome, since
    )


def remove(form: Form) -> Response:
    address = Address(required("of") if form.owner else "", required("code"))
    since = valid_from() if form.schedulable else None
    outcome = remove_entry(db(), actor(), form.entries, address, since)
    then = _home(form, address.owner, still_ahead(outcome.plant, since))
    return go_saved(then, say("Removed."), outcome, since)


def rename(form: Form) -> Response:
    assert form.rename
    form.rename(db(), actor(), _asked("code"), code := required("new_code"))
    return go(url(f"entries.{form.name}", code=code), say("The code is changed."))


def _add_routes(form: Form) -> None:
    def view(name: str, serve: Callable[[Form], Response]) -> Any:
        bound: Any = partial(serve, form)
        bound.__name__ = name
        return bound

    opened = section.get(form.path)(needs(form.reader)(view(form.name, show)))
    section.form(form.path, form.role, opened)(view(f"save_{form.name}", save))
    if form.removal:
        section.form(f"{form.path}/remove", form.remover or form.role, opened)(
            view(f"remove_{form.name}", remove)
        )
    if form.rename:
        section.form(f"{form.path}/rename", "admin", opened)(view(f"rename_{form.name}", rename))
    if form in TABS:
        section.get(f"/plant/{form.name.replace('_', '-')}")(view(f"list_{form.name}", index))


for _form in FORMS:
    _add_routes(_form)
