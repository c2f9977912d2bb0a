"""Reading what was typed, and showing it again when it is refused."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import wraps
from typing import Any, cast

from flask import g, request
from marshmallow import ValidationError
from werkzeug import Response

from planner.domain import limits
from planner.domain.checks import check_date, check_name, check_range
from planner.domain.errors import ConflictError, InputError, refuse
from planner.schemas.fields import Clock
from planner.store.paging import Window

View = Callable[..., Response]
_WAS = "was:"
EVERY = "all"
"""The value of a box that stands for its whole row, whichever others are ticked beside it."""


def text(name: str) -> str:
    """A field of the form, or else of the query."""
    value = request.form.get(name, request.args.get(name, "")).strip()
    refuse(check_name(name, value))
    return value


def required(name: str) -> str:
    if not (value := text(name)):
        raise InputError.at(name, "is required")
    return value


def flag(name: str) -> bool:
    return bool(text(name))


def date_field(name: str, default: date | None = None) -> date:
    if default and not text(name):
        return default
    try:
        day = date.fromisoformat(required(name))
    except ValueError:
        raise InputError.at(name, f"must be a real date as YYYY-MM-DD, not {text(name)!r}") from None
    refuse(check_date(name, day))
    return day


def time_field(name: str) -> int | None:
    try:
        return cast(int, Clock().deserialize(text(name))) if text(name) else None
    except ValidationError as error:
        raise InputError.at(name, str(error.messages[0])) from None


def times() -> tuple[int | None, int | None]:
    """Of an absence or a downtime. Both blank is the whole date."""
    return time_field("start"), time_field("end")


def whole(name: str, least: int, most: int) -> int | None:
    if not (value := text(name)):
        return None
    if not re.fullmatch(r"-?[0-9]{1,12}", value):
        raise InputError.at(name, f"must be a whole number, not {value!r}")
    refuse(check_range(name, int(value), least, most))
    return int(value)


def asked_window(size: int) -> Window:
    return Window(whole("page", 1, 1_000_000) or 1, size)


def choice(name: str, choices: Sequence[Any], default: Any = None) -> Any:
    value = text(name) or default
    if value not in choices:
        raise InputError.at(name, f"must be one of {', '.join(choices)}, not {text(name)!r}")
    return value


def decimal(place: str, value: str, most: int) -> Decimal:
    """A comma is refused, since 1,200 means 1200 to some and 1.2 to others."""
    if not re.fullmatch(r"-?([0-9]{1,15}(\.[0-9]{0,15})?|\.[0-9]{1,15})", value):
        raise InputError.at(place, f"must be a number such as 1200 or 7.5, not {value[:60]!r}")
    refuse(check_range(place, Decimal(value), 0, most))
    return Decimal(value)


def quantity(place: str, value: str) -> Decimal:
    """Much of Europe types twelve hundred as 1.200, which must not become 1.2 unseen."""
    if re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", value):
        cause = f"{value} could have thousands or decimals: write {value.replace('.', '')} or {value}0"
        raise InputError.at(place, cause)
    return decimal(place, value, limits.QUANTITY)


def each(steps: Iterable[Any], parse: Callable[[Any], Any]) -> list[Any]:
    """Parse them all, so that one refusal lists every faulty field."""
    parsed, problems = [], []
    for step in steps:
        try:
            parsed.append(parse(step))
        except InputError as error:
            problems += list(error.problems)
    refuse(problems)
    return parsed


@dataclass(frozen=True)
class Edit:
    """A field of a grid. It carries what the page showed, which is how someone else's change is noticed."""

    name: str
    was: tuple[str, ...]
    now: tuple[str, ...]

    @property
    def changed(self) -> bool:
        return set(self.was) != set(self.now)


def _posted(name: str) -> Edit:
    was, now = (tuple(filter(None, map(str.strip, request.form.getlist(n)))) for n in (_WAS + name, name))
    return Edit(name, was, (EVERY,) if EVERY in now else now)


def edits() -> list[Edit]:
    """The fields of a grid that the visitor changed."""
    posted = (_posted(key.removeprefix(_WAS)) for key in request.form if key.startswith(_WAS))
    return [edit for edit in posted if edit.changed]


def grid_field(name: str, stored: Sequence[str]) -> Edit:
    """What a grid shows. After a conflict has been told, saving again overwrites knowingly."""
    if refusal() and (posted := _posted(name)).changed:
        return Edit(name, tuple(stored) if isinstance(refusal(), ConflictError) else posted.was, posted.now)
    return Edit(name, tuple(stored), tuple(stored))


def refusal() -> InputError | None:
    error: InputError | None = g.get("refusal")
    return error


def sent(view: str) -> bool:
    """Whether this request is that view's form."""
    return request.method == "POST" and request.endpoint == f"board.{view}"


def typed(view: str, name: str, default: object = "") -> str:
    return request.form.get(name, "") if sent(view) else str(default)


def or_show(show: View) -> Callable[[View], View]:
    """When the form is refused, show its page again, with the causes and all that was typed."""

    def decorate(view: View) -> View:
        @wraps(view)
        def attempt(**arguments: Any) -> Response:
            try:
                return view(**arguments)
            except InputError as error:
                g.refusal = error
            return show(**arguments)

        return attempt

    return decorate
