"""Reading what was typed, and showing it again when it is refused."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import partial, wraps
from typing import Any

from flask import g, request
from werkzeug import Response

from planner.domain import limits
from planner.domain.checks import check_name, check_range
from planner.domain.errors import ConflictError, InputError, UnconfirmedError, refuse
from planner.domain.roster import ABSENCE_REASONS, AbsenceReason
from planner.files.source import Source
from planner.kept_answers import request_digest, sealed, unsealed
from planner.request_context import db
from planner.services.plans.publishing import LimitBreachError
from planner.services.plant.away_and_down import SINCE, Since
from planner.services.running.idempotency import answer_form_once
from planner.store.paging import Window
from planner.web.notation import read_clock, read_date, read_number, read_quantity, read_whole
from planner.web.visit import SESSION, cookie, visitor
from planner.wording import say

View = Callable[..., Response]
_DOUBLE_PRESS = timedelta(minutes=1)
WAS = "was:"
EVERY = "all"
"""The value of a box that stands for its whole row, whichever others are ticked beside it."""


def text(name: str) -> str:
    """A field of the form, or else of the query."""
    value = request.form.get(name, request.args.get(name, "")).strip()
    refuse(check_name(name, value))
    return value


def required(name: str) -> str:
    if not (value := text(name)):
        raise InputError.at(name, say("is required"))
    return value


def flag(name: str) -> bool:
    return bool(text(name))


def date_field(name: str, default: date | None = None) -> date:
    return default if default and not text(name) else read_date(name, required(name))


def time_field(name: str) -> int | None:
    return read_clock(name, text(name)) if text(name) else None


def times() -> tuple[int | None, int | None]:
    """Of an absence or a downtime. Both blank is the whole date."""
    return time_field("start"), time_field("end")


def since() -> Since | None:
    """The answer to whether someone has just left or never came, and the same of a cell."""
    answer: Since | None = choice("since", SINCE) if text("since") else None
    return answer


def absence_reason() -> AbsenceReason | None:
    reason: AbsenceReason | None = choice("reason", ABSENCE_REASONS) if text("reason") else None
    return reason


def whole(name: str, least: int, most: int) -> int | None:
    if not (value := text(name)):
        return None
    refuse(check_range(name, number := read_whole(name, value), least, most))
    return number


def uploaded() -> list[Source]:
    files = request.files.getlist("files")
    return [Source(file.filename[-limits.NAME_LENGTH :], file.read()) for file in files if file.filename]


def asked_window(size: int) -> Window:
    return Window(whole("page", 1, 1_000_000) or 1, size)


def choice(name: str, choices: Sequence[Any], default: Any = None) -> Any:
    value = text(name) or default
    if value not in choices:
        raise InputError.at(
            name, say("must be one of {choices:list}, not {text!r}", choices=choices, text=text(name))
        )
    return value


def decimal(place: str, value: str, most: int) -> Decimal:
    refuse(check_range(place, number := read_number(place, value), 0, most))
    return number


def quantity(place: str, value: str) -> Decimal:
    refuse(check_range(place, number := read_quantity(place, value), 0, limits.QUANTITY))
    return number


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
    was, now = (tuple(filter(None, map(str.strip, request.form.getlist(n)))) for n in (WAS + name, name))
    return Edit(name, was, (EVERY,) if EVERY in now else now)


def edits() -> list[Edit]:
    """The fields of a grid that the visitor changed."""
    posted = (_posted(key.removeprefix(WAS)) for key in request.form if key.startswith(WAS))
    return [edit for edit in posted if edit.changed]


def grid_field(name: str, stored: Sequence[str]) -> Edit:
    """What a grid shows. After a conflict has been told, saving again overwrites knowingly."""
    if refusal() and (posted := _posted(name)).changed:
        return Edit(name, tuple(stored) if isinstance(refusal(), ConflictError) else posted.was, posted.now)
    return Edit(name, tuple(stored), tuple(stored))


def refusal() -> InputError | None:
    error: InputError | None = g.get("refusal")
    return error


def asks() -> bool:
    """Whether the refusal is a question, which the same form answers when it is sent with a yes."""
    return isinstance(refusal(), UnconfirmedError)


def breaks_a_limit() -> bool:
    """Whether publishing was refused for a breach, which the same form allows with `allow_breach`."""
    return isinstance(refusal(), LimitBreachError)


def sent(view: str) -> bool:
    """Whether this request is that view's form."""
    return request.method == "POST" and request.endpoint == f"board.{view}"


def typed(view: str, name: str, default: object = "") -> str:
    return request.form.get(name, "") if sent(view) else str(default)


def once(act: Callable[[], Response]) -> Response:
    """Each page gives its forms a random `once`.

    The same again, with the same values, gets the first answer.
    """
    if not (request.form.get("once") and (token := visitor())):
        return act()
    secret = cookie(SESSION)

    def holds(answer: bytes, age: timedelta) -> bool:
        """A page that answered a form can be reloaded at any time. Otherwise a later press is meant anew."""
        return age < _DOUBLE_PRESS or unsealed(answer, secret)[1] == 200

    key = request_digest(as_form=True)
    answer = answer_form_once(db(), token.id, key, lambda: sealed(act(), secret), holds)
    return Response(*unsealed(answer, secret))


def or_show(show: View | None) -> Callable[[View], View]:
    """When the form is refused, show its page again, with the causes and all that was typed.

    A form that is sent twice is done once.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def attempt(**arguments: Any) -> Response:
            try:
                return once(partial(view, **arguments))
            except InputError as error:
                if show is None:
                    raise
                g.refusal = error
            return show(**arguments)

        return attempt

    return decorate
