"""The targets for those who store nothing, and the stored levelling."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from sqlalchemy import Connection

from planner.domain.cell import Cell
from planner.domain.errors import NotFoundError
from planner.domain.progress import Progress
from planner.domain.targets import Flow, LevelledHorizon, Target, targets_of
from planner.services.horizon.basis import may_level, read_basis, standing_levelling
from planner.services.horizon.stored_horizon import read_horizon
from planner.services.plant.reads import require_plant
from planner.services.queries import in_snapshot
from planner.store.database import Database
from planner.store.horizon.levellings import levelled_between
from planner.wording import say

_STOCK_FIELDS = ("build_ahead_days", "max_stock", "carry_over")
_NAMES = (
    say("Units short, by priority"),
    say("Units off published targets"),
    say("People on the busiest day"),
    say("Operator-shifts"),
    say("Changes of crew size"),
    say("Stock, summed over the days"),
)


def present_targets(
    db: Database, dates: Sequence[date], horizon_days: int, time_limit_s: float, progress: Progress
) -> dict[date, Mapping[str, Target]]:
    """The stored ones while they stand, and else those of a levelling that is not kept."""
    with db.read() as connection:
        basis = read_basis(connection, dates, horizon_days) if may_level(connection) else None
        if basis is None or not basis.links_dates:
            return {day: {} for day in dates}
        if rows := standing_levelling(connection, basis):
            return {row.date: row.targets for row in rows}
        given = read_horizon(connection, basis, {})
    result = given.level(time_limit_s / len(basis.dates), time_limit_s / 2, progress)
    return {demand.date: targets_of(demand) for demand in result.demands}


def targets_with(
    db: Database,
    day: date,
    cells: Mapping[str, Cell],
    horizon_days: int,
    time_limit_s: float,
    progress: Progress,
) -> Mapping[str, Target] | None:
    """A date's, if the plant kept stock and backlog as these cells do. None if it does so already."""
    with db.read() as connection:
        plant = require_plant(connection).plant
        tried = tuple(
            replace(one, **{name: getattr(cells.get(one.code, one), name) for name in _STOCK_FIELDS})
            for one in plant.cells
        )
        if tried == plant.cells:
            return None
        given = read_horizon(connection, read_basis(connection, [day], horizon_days), {})
    dates, other = given.basis.dates, replace(plant, cells=tried)
    result = given.level(time_limit_s / len(dates), time_limit_s / 2, progress, plant=other)
    return targets_of(result.demands[dates.index(day)])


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
    bounds = whole.bounds or [None] * len(_NAMES)
    return [
        FigureRow(name, value, plain, bound, None if bound is None else max(0, value - bound))
        for name, value, plain, bound in zip(_NAMES, whole.figures, whole.day_by_day, bounds, strict=True)
    ]
