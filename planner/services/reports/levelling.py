"""The stored levelling, and its figures beside their bounds."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sqlalchemy import Connection

from planner.domain.errors import NotFoundError
from planner.domain.targets import Flow, LevelledHorizon
from planner.services.queries import in_snapshot
from planner.store.database import Database
from planner.store.horizon.levellings import levelled_between
from planner.wording import Sentence, say

_NAMES = (
    say("Units short, by priority"),
    say("Units off published targets"),
    say("People on the busiest day"),
    say("Operator-shifts"),
    say("Changes of crew size"),
    say("Stock, summed over the days"),
)


@dataclass(frozen=True)
class Levelled:
    """The last levelling, with its cells' figures by date."""

    whole: LevelledHorizon
    flows: Mapping[date, Mapping[str, Flow]]


def find_levelling(connection: Connection, first: date, last: date) -> Levelled | None:
    """The one that holds the last of these dates that has been levelled."""
    if not (rows := levelled_between(connection, first, last)):
        return None
    whole = rows[-1].whole
    own = (row for row in levelled_between(connection, whole.first, whole.last) if row.whole == whole)
    if whole.unfinished:
        own = (row for row in rows if row.whole.unfinished)
    return Levelled(whole, {row.date: row.flows for row in own})


levelling_if_any = in_snapshot(find_levelling)


def get_levelling(db: Database, first: date, last: date) -> Levelled:
    if found := levelling_if_any(db, first, last):
        return found
    cause = say(
        "nothing from {first:date} to {last:date} has been levelled; "
        "planning levels where a cell builds ahead, carries over or has stock",
        first=first,
        last=last,
    )
    raise NotFoundError.at("date", cause)


class FigureRow(NamedTuple):
    """`gap` is how far the levelled figure is above its bound."""

    name: str
    levelled: int
    day_by_day: int
    bound: int | None
    gap: int | None


def figure_rows(whole: LevelledHorizon) -> list[FigureRow]:
    if whole.unfinished:
        return []
    # After the shortfall, a bound of 0 on a figure that is not 0 says only that none was found.
    found = zip(whole.figures, whole.bounds or [None] * len(_NAMES), strict=True)
    bounds = [None if place and value and not bound else bound for place, (value, bound) in enumerate(found)]
    return [
        FigureRow(name, value, plain, bound, None if bound is None else max(0, value - bound))
        for name, value, plain, bound in zip(_NAMES, whole.figures, whole.day_by_day, bounds, strict=True)
    ]


def notes_on(whole: LevelledHorizon) -> list[str]:
    """What a reader of its figures must know."""
    notes: list[str] = [Sentence("solver_died_levelling")] if whole.solver_died else []
    if whole.unfinished:
        notes.append(say("Levelling has not finished. If it was cut short, plan the dates again."))
    if whole.changed_units:
        notes.append(
            say(
                "The targets have taken in small changes of demand without a new search, in all {units:n} "
                "units. The figures for day by day are from before them.",
                units=whole.changed_units,
            )
        )
    if whole.bounds and any(whole.figures[n] < whole.bounds[n] for n in (0, 2, 3)):
        notes.append(say("The bounds are for whole shifts in one cell, so these plans can beat them."))
    return notes
