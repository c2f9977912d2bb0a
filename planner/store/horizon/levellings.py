"""The levelled dates, and the plans that counts have overtaken. Both are part of a date's fingerprint."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import Connection, and_, bindparam, func, select

from planner.domain import limits
from planner.domain.levelling import Figures
from planner.domain.stock import Position, units
from planner.domain.targets import Flow, LevelledHorizon, Target
from planner.store.digests import canonical
from planner.store.horizon.lots import (
    dump_feeding,
    dump_lot,
    dump_position,
    load_feeding,
    load_lot,
    load_position,
)
from planner.store.tables.horizon import levelled_dates, overtaken_plans
from planner.store.tables.planning import planned_dates, plans

_c = levelled_dates.c


@dataclass(frozen=True)
class LevelledDate:
    """A row. `basis` stands for the date's input, and `published` is the revision that was published then."""

    date: date
    basis: str
    published: int | None
    digest: str
    outcome: str
    horizon: str
    demand: str

    @cached_property
    def targets(self) -> dict[str, Target]:
        return {
            cell: Target(load_position(opening), extra, tuple(map(load_lot, ahead)), *map(load_feeding, fed))
            for cell, (opening, extra, ahead, *fed) in json.loads(self.demand).items()
        }

    @cached_property
    def flows(self) -> dict[str, Flow]:
        return {cell: Flow(*flow) for cell, flow in json.loads(self.outcome).items()}

    def made_in(self, cell: str) -> int:
        flow, opening = self.flows[cell], self.targets[cell].opening if cell in self.targets else Position()
        delivered = (flow.due or 0) + units(opening.backlog) - max(flow.shortfall, flow.backlog)
        return max(0, delivered + flow.stock - units(opening.stock))

    @cached_property
    def whole(self) -> LevelledHorizon:
        first, last, at, figures, plain, bounds, *more = json.loads(self.horizon)
        when = date.fromisoformat(first), date.fromisoformat(last), datetime.fromisoformat(at)
        return LevelledHorizon(
            *when, Figures(*figures), Figures(*plain), Figures(*bounds) if bounds else None, *more
        )


def dump_targets(targets: Mapping[str, Target]) -> str:
    return canonical(
        {
            cell: [dump_position(one.opening), one.extra, list(map(dump_lot, one.ahead))]
            + ([dump_feeding(one.feeding)] if one.feeding else [])
            for cell, one in targets.items()
        }
    )


def levelled_between(
    connection: Connection, first: date, last: date = limits.LAST_DATE
) -> list[LevelledDate]:
    query = select(levelled_dates).where(_c.date.between(first, last)).order_by(_c.date)
    return [LevelledDate(**row) for row in connection.execute(query).mappings()]


def levelled_on(connection: Connection, day: date) -> LevelledDate | None:
    return next(iter(levelled_between(connection, day, day)), None)


def levelled_digest(connection: Connection, day: date) -> str:
    return connection.scalar(select(_c.digest).where(_c.date == day)) or ""


def replace_levelled(connection: Connection, first: date, last: date, rows: Sequence[LevelledDate]) -> None:
    connection.execute(levelled_dates.delete().where(_c.date.between(first, last)))
    for row in rows:
        connection.execute(levelled_dates.insert(), {column.name: getattr(row, column.name) for column in _c})


def replace_digest(connection: Connection, day: date, column: str, old: str, new: str) -> None:
    """For a `basis` or a `digest` that stands for the same under another hash."""
    connection.execute(levelled_dates.update().where(_c.date == day, _c[column] == old).values({column: new}))


def outdate_levelled(connection: Connection, day: date) -> None:
    connection.execute(levelled_dates.update().where(_c.date == day).values(basis=""))


def overtaken(connection: Connection, day: date) -> int | None:
    revision: int | None = connection.scalar(select(overtaken_plans.c.revision).filter_by(date=day))
    return revision


def set_overtaken(connection: Connection, day: date, revision: int) -> None:
    connection.execute(overtaken_plans.delete().filter_by(date=day))
    connection.execute(overtaken_plans.insert().values(date=day, revision=revision))


class LevelledState(NamedTuple):
    """It is `current` if its published plan, or else its latest, was made from its present input."""

    date: date
    current: bool
    published: bool
    horizon: str


_STANDING = func.coalesce(planned_dates.c.published, planned_dates.c.latest)
_OWN = levelled_dates.alias()
_STATES = (
    select(_c.date, plans.c.fingerprint == planned_dates.c.fingerprint, planned_dates.c.published, _c.horizon)
    .outerjoin(planned_dates, planned_dates.c.date == _c.date)
    .outerjoin(plans, and_(plans.c.date == _c.date, plans.c.revision == _STANDING))
    .where(_c.date >= bindparam("first"), _c.date < bindparam("day"))
    .where(_c.horizon == select(_OWN.c.horizon).where(_OWN.c.date == bindparam("day")).scalar_subquery())
    .order_by(_c.date)
)


def levelled_states(connection: Connection, first: date, day: date) -> list[LevelledState]:
    """Of the dates from `first` that were levelled together with this one, and lie before it."""
    rows = connection.execute(_STATES, {"first": first, "day": day})
    return [
        LevelledState(own, bool(fits), published is not None, whole) for own, fits, published, whole in rows
    ]
