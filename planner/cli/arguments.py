"""The options and the context that several commands share."""

import getpass
from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal, InvalidOperation
from math import isfinite
from typing import Any

import click
from click.core import ParameterSource
from marshmallow import ValidationError

from planner.domain import limits
from planner.domain.errors import InputError
from planner.domain.working_days import date_at_work
from planner.schemas.fields import Clock, Day
from planner.services.plant.reads import get_plant
from planner.services.settings import LONGEST_SOLVE_S, Settings
from planner.store.database import Database, open_database

NUMBER = click.IntRange(1, 2**31 - 1)
# So that a negative number is refused as one, and not as an unknown option.
SIGNED = {"ignore_unknown_options": True}
_RELATIVE = {"yesterday": -1, "today": 0, "tomorrow": 1}


def database() -> Database:
    """The configured database, opened once for the running command."""
    context = click.get_current_context().find_root()
    if not isinstance(context.obj, Database):
        context.obj = open_database()
        context.call_on_close(context.obj.close)
    return context.obj


def actor() -> str:
    """Who the log says it was."""
    try:
        return f"{getpass.getuser()} (command line)"
    except (KeyError, OSError):
        return "command line"


class _Date(click.ParamType):  # type: ignore[type-arg]
    name = "date"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if value in _RELATIVE:
            return get_plant(database(), ()).today() + timedelta(days=_RELATIVE[value])
        try:
            return value if isinstance(value, date) else Day().deserialize(value)
        except ValidationError as error:
            self.fail(str(error.messages[0]), param, ctx)


class _Time(click.ParamType):  # type: ignore[type-arg]
    name = "hh:mm"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return Clock().deserialize(value)
        except ValidationError as error:
            self.fail(str(error.messages[0]), param, ctx)


class _Seconds(click.FloatRange):
    name = "seconds"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        seconds = super().convert(value, param, ctx)
        return seconds if isfinite(seconds) else self.fail(f"{value} is not a number", param, ctx)


DATE = _Date()
TIME = _Time()
SECONDS = _Seconds(0, LONGEST_SOLVE_S, min_open=True)

date_option = click.option(
    "--date", "day", type=DATE, default="today", help="YYYY-MM-DD, today or tomorrow.  [default: today]"
)
valid_from_option = click.option(
    "--valid-from", type=DATE, help="Schedule the changes of the plant from this date.  [default: at once]"
)
from_option = click.option(
    "--from",
    "replan_from",
    type=TIME,
    help="Keep the published plan until then. With no --date it is for the date at work.  "
    "[default: now, on a date under way]",
)
time_limit_option = click.option(
    "--time-limit",
    "time_limit_s",
    type=SECONDS,
    default=lambda: Settings.from_environment().time_limit_s,
    help="After this the best plan so far is given. Above 30 a stalled search goes on.  [default: 30]",
)


def named(day: date) -> date | None:
    """The value of --date, unless that was left out."""
    return None if click.get_current_context().get_parameter_source("day") is ParameterSource.DEFAULT else day


def named_or_at_work(day: date) -> date:
    """With no --date, after midnight, the night that is still at work."""
    return named(day) or date_at_work(get_plant(database(), ()), datetime.now(UTC))


def period_options(command: Any) -> Any:
    """Dates, and the times on each of them."""
    last = click.option("--to", "last", type=DATE, help="The last date.  [default: the first]")
    start = click.option("--start", type=TIME, help="From this time on each date.")
    end = click.option("--end", type=TIME, help="Until this time on each date.")
    return date_option(last(start(end(command))))


def days_option(default: int) -> Callable[[Any], Any]:
    kind = click.IntRange(1, limits.DAYS_PER_REQUEST)
    return click.option("--days", type=kind, default=default, show_default=True, help="How many dates.")


def decimal_of(place: str, text: str) -> Decimal:
    try:
        if (value := Decimal(text)).is_finite() and abs(value.adjusted()) < 20:
            return value
    except InvalidOperation:
        pass
    raise InputError.at(place, f"must be a number, not {text!r}")


def pairs(option: str, given: Iterable[str]) -> list[tuple[str, str]]:
    """Values of the form CODE=VALUE."""
    split = [text.rpartition("=") for text in given]
    for code, _, value in split:
        if not code:
            raise InputError.at(option, f"{value!r} must be CODE=VALUE")
    return [(code, value) for code, _, value in split]


def codes(given: Iterable[str]) -> list[str]:
    """Codes from an option that may be repeated or hold several, with commas between."""
    return [code.strip() for text in given for code in text.split(",") if code.strip()]
