"""What later dates need of a plan: its output and its turns. The published plan counts, else the latest."""

import json
from collections.abc import Mapping
from datetime import date, datetime
from fractions import Fraction
from functools import lru_cache
from typing import Any

from sqlalchemy import Connection, Select, and_, func, select

from planner.domain.demand import Counted, Demand
from planner.domain.output import Output, outputs_of
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.turns import Turns
from planner.store.digests import canonical
from planner.store.horizon.lots import dump_lot, load_lot
from planner.store.tables.horizon import plan_summaries
from planner.store.tables.planning import planned_dates

_c = plan_summaries.c
_STANDING = func.coalesce(planned_dates.c.published, planned_dates.c.latest)
_JOINED = planned_dates.outerjoin(
    plan_summaries, and_(_c.date == planned_dates.c.date, _c.revision == _STANDING)
)


def insert_summary(
    connection: Connection, revision: int, outputs: Mapping[str, Output], turns: Turns
) -> None:
    connection.execute(plan_summaries.delete().filter_by(date=turns.date, revision=revision))
    row = {
        "keeps_books": any(one.queue is not None for one in outputs.values()),
        "outputs": canonical({cell: _dump(one) for cell, one in outputs.items()}),
        "turns": canonical(
            [sorted(turns.spare), sorted(turns.lent), turns.routes, *[turns.overtime] * bool(turns.overtime)]
        ),
    }
    connection.execute(plan_summaries.insert().values(date=turns.date, revision=revision, **row))


def outputs_between(connection: Connection, first: date, last: date) -> dict[date, Mapping[str, Output]]:
    return {
        day: _outputs(text) for day, text in connection.execute(_between(first, last, _c.outputs)) if text
    }


def outputs_in(connection: Connection, day: date, revision: int) -> Mapping[str, Output]:
    return _outputs(connection.scalar(select(_c.outputs).filter_by(date=day, revision=revision)) or "{}")


def turns_between(connection: Connection, first: date, last: date) -> list[Turns]:
    return [_turns(day, text) for day, text in connection.execute(_between(first, last, _c.turns)) if text]


def _between(first: date, last: date, column: Any) -> Select[*tuple[Any, ...]]:
    day = planned_dates.c.date
    return select(day, column).select_from(_JOINED).where(day.between(first, last)).order_by(day)


def _dump(output: Output) -> dict[str, Any]:
    queue = None if output.queue is None else list(map(dump_lot, output.queue))
    stored = vars(output) | {"queue": queue, "assumed": dump_lot(output.assumed)}
    return {name: value for name, value in stored.items() if value or name not in ("assumed", "linked")}


@lru_cache(maxsize=64)
def _outputs(text: str) -> Mapping[str, Output]:
    def load(
        efficiency: str, worked: Any, queue: Any, counted: Any, assumed: Any = (), **units: Any
    ) -> Output:
        return Output(
            efficiency=Fraction(efficiency),
            worked=tuple(map(tuple, worked)),
            queue=None if queue is None else tuple(map(load_lot, queue)),
            counted=counted and Counted(counted[0], datetime.fromisoformat(counted[1])),
            assumed=load_lot(dict(assumed)),
            **units,
        )

    return {cell: load(**stored) for cell, stored in json.loads(text).items()}


@lru_cache(maxsize=64)
def _turns(day: date, text: str) -> Turns:
    spare, lent, routes, *overtime = json.loads(text)
    routes = {code: (cell, tuple(stations)) for code, (cell, stations) in routes.items()}
    return Turns(day, frozenset(spare), frozenset(lent), routes, *overtime)


def summarise(
    connection: Connection,
    plant: Plant,
    plan: Plan,
    revision: int,
    demand: Demand,
    counts: Mapping[str, Counted],
) -> None:
    insert_summary(connection, revision, outputs_of(plant, plan, demand, counts), Turns.of(plan))
