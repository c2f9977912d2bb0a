"""Filling a form in from an entry, and reading it back.

Each field carries what the page showed. So a save touches only what its author changed, and notices where
someone else has changed the same.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from flask import request

from planner.domain.access import Role
from planner.domain.errors import ConflictError, ForbiddenError, InputError, Problem
from planner.services.plant.changes import refuse_overwriting
from planner.services.plant.entries import Values
from planner.web.editing.description import Field
from planner.web.editing.kinds import Options, Scope
from planner.web.forms import WAS, each
from planner.web.place_paths import last_field
from planner.web.valid_from import expected
from planner.web.visit import can
from planner.wording import say


@dataclass(frozen=True)
class Filled:
    """A field as its page shows it. One that cannot be changed has only `words`."""

    field: Field
    editable: bool
    words: str
    was: list[str]
    now: list[str]
    options: Options
    problems: list[Problem]


def visible(fields: Sequence[Field]) -> list[Field]:
    return [field for field in fields if not field.private or can("admin")]


def _on_form(field: Field, new: bool) -> bool:
    return field.only in (None, "new" if new else "stored")


def _editable(field: Field, role: Role, new: bool) -> bool:
    needed = "admin" if field.private else role if new else field.role or role
    return _on_form(field, new) and can(needed)


def _posted(name: str) -> list[str]:
    return [text.strip() for text in request.form.getlist(name)]


def _read(field: Field, texts: Sequence[str]) -> Any:
    try:
        return field.kind.read(texts)
    except InputError as error:
        raise error.within(field.name) from None


def _alike(field: Field, one: Sequence[str], other: Sequence[str]) -> bool:
    """In what they mean: 7.50 is 7.5, and boxes have no order."""
    try:
        first, second = field.kind.read(one), field.kind.read(other)
    except InputError:
        return False
    if field.kind.widget == "some_of" and isinstance(first, tuple) and isinstance(second, tuple):
        return set(first) == set(second)
    return bool(first == second)


def _changed(field: Field) -> bool:
    was = WAS + field.name
    return was in request.form and not _alike(field, _posted(was), _posted(field.name))


def revision(
    fields: Sequence[Field], role: Role, blank: Values, new: bool, dated: tuple[Values, Values] | None = None
) -> Callable[[Values], Values]:
    """What the posted form makes of an entry. Every field that cannot be read is refused at once.

    `dated` is the entry on the date that the form shows, and on that from which the change holds.
    """
    touched = [f for f in fields if _editable(f, role, new)] if new else list(filter(_changed, fields))
    if locked := [field for field in touched if not _editable(field, role, new)]:
        raise ForbiddenError(*(Problem(field.name, say("is not yours to change here")) for field in locked))

    def value(field: Field) -> Any:
        given = _read(field, _posted(field.name))
        if field.required and given in (None, ()):
            raise InputError.at(field.name, say("is required"))
        return blank[field.attribute] if given is None else given

    typed = {field.attribute: given for field, given in zip(touched, each(touched, value), strict=True)}

    def overtaken(field: Field, stored: Any) -> bool:
        was = _posted(WAS + field.name)
        if dated:
            shown, then = (field.kind.show(values[field.attribute]) for values in dated)
            was = expected(was, shown, then, partial(_alike, field))
        seen = (was, _posted(field.name))
        return not new and not any(_alike(field, field.kind.show(stored), texts) for texts in seen)

    def revise(stored: Values) -> Values:
        refuse_overwriting(
            (field.name, field.kind.words(stored[field.attribute]) or "–")
            for field in touched
            if overtaken(field, stored[field.attribute])
        )
        return stored | typed

    return revise


def filled(
    fields: Sequence[Field], role: Role, values: Values, scope: Scope, refused: InputError | None
) -> list[Filled]:
    """After a refusal, with what was typed. Once a conflict has been told, saving again overwrites."""
    new = scope.key is None

    def fill(field: Field) -> Filled:
        value, editable = values[field.attribute], _editable(field, role, new)
        was = now = field.kind.show(value)
        found = [
            within
            for problem in (refused.problems if refused else ())
            if (within := _within(field, problem)) is not None
        ]
        if refused and (new or _changed(field)):
            now = _posted(field.name)
            was = was if found and isinstance(refused, ConflictError) else _posted(WAS + field.name)
        options = field.kind.options(scope) if editable else {}
        return Filled(
            field, editable, "" if editable or new else field.kind.words(value), was, now, options, found
        )

    return [fill(field) for field in visible(fields) if _on_form(field, new)]


def _within(field: Field, problem: Problem) -> Problem | None:
    """The problem if it is this field's, with the place inside the field."""
    name, _, inner = problem.place.partition(": ")
    if name == field.name:
        return Problem(inner, problem.cause)
    return Problem("", problem.cause) if last_field(problem.place) in (field.name, *field.also) else None


def elsewhere(shown: Sequence[Filled], refused: InputError | None) -> list[Problem]:
    """The problems that stand beside no field."""
    problems = refused.problems if refused else ()
    return [problem for problem in problems if not any(_within(one.field, problem) for one in shown)]
