"""All that a date's plan depends on, read from one snapshot of the database."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import Connection

from planner.balancing.ladder import ladders
from planner.domain.balance import Ladders
from planner.domain.demand import Counted, Demand, ForecastRow, demand_on, mixed_line
from planner.domain.line import Line
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress
from planner.domain.targets import Target, aimed, with_counts
from planner.domain.turns import Turns
from planner.services.counts.reads import counted_by
from planner.services.plans.summaries import history_before
from planner.services.plant.reads import require_plant
from planner.store.fingerprints import StoredPlant, fingerprint, joined
from planner.store.forecasts import rows_on
from planner.store.horizon.levellings import levelled_on, overtaken, targets_digest
from planner.store.ladders import load_ladders, load_mix_ladders
from planner.store.plans import StoredPlan
from planner.store.plants import pins_on


@dataclass(frozen=True)
class StoredDay:
    """`demand` has the targets, and what was `counted` by the moment of a replan.

    `found` holds the ladders that were stored, for a cell's own times or for the day's mix.
    """

    stored: StoredPlant
    rows: Sequence[ForecastRow]
    demand: Demand
    pins: tuple[Pin, ...]
    fingerprint: str
    lines: Mapping[str, Line] = field(repr=False)
    found: Mapping[str, Ladders] = field(repr=False)
    own_fingerprint: str
    targets: Mapping[str, Target]
    counted: Mapping[str, Counted]
    history: Sequence[Turns] = field(default=(), repr=False)

    @property
    def plant(self) -> Plant:
        return self.stored.plant

    def fingerprint_for(self, targets: Mapping[str, Target]) -> str:
        return joined(self.own_fingerprint, targets_digest(self.stored, targets))

    @cached_property
    def new_mixes(self) -> dict[str, Ladders]:
        """The ladders of product mixes that have not been balanced before."""
        return {
            code: ladders(line, self.plant.cell_by_code[code].max_operators)
            for code, line in self.lines.items()
            if code not in self.found
        }

    @property
    def ladders(self) -> dict[str, Ladders]:
        return {**self.found, **self.new_mixes}

    def solve(
        self, published: StoredPlan | None, moment: datetime | None, time_limit_s: float, progress: Progress
    ) -> Plan:
        from planner.staffing.day import plan_day

        return plan_day(
            self.plant,
            self.demand,
            ladders=self.ladders,
            pins=self.pins,
            published=published.plan if published else None,
            time_limit_s=time_limit_s,
            progress=progress,
            replan_from=moment,
            history=self.history,
        )


class Solved(NamedTuple):
    """A new plan, with its input and the revision that was published then."""

    given: StoredDay
    baseline: int | None
    plan: Plan


Targets = Mapping[date, Mapping[str, Target]]


def read_days(
    connection: Connection,
    dates: Sequence[date],
    moments: Mapping[date, datetime | None] | None = None,
    targets: Targets | None = None,
) -> list[StoredDay]:
    """The dates share each cell's own ladders, of which a copy for every date would fill the memory.

    `targets` take the place of the stored ones.
    """
    own: dict[str, Ladders] = {}
    return [_read_day(connection, day, own, (moments or {}).get(day), targets or {}, dates) for day in dates]


def read_day(
    connection: Connection, day: date, moment: datetime | None = None, targets: Targets | None = None
) -> StoredDay:
    """With the history of turns."""
    given = _read_day(connection, day, {}, moment, targets or {}, [day])
    return replace(given, history=history_before(connection, given.plant, day))


def _read_day(
    connection: Connection,
    day: date,
    own: dict[str, Ladders],
    moment: datetime | None,
    other: Targets,
    near: Sequence[date],
) -> StoredDay:
    stored = require_plant(connection, near)
    plant, rows, pins = stored.plant, rows_on(connection, day), pins_on(connection, stored.plant, day)
    if day in other:
        targets, digest = other[day], targets_digest(stored, other[day])
    else:
        levelled = levelled_on(connection, day)
        targets, digest = (levelled.targets, levelled.digest) if levelled else ({}, "")
    counted = counted_by(connection, plant, day, moment)
    demand = with_counts(aimed(plant, demand_on(plant, day, rows), targets), counted)
    lines = {cell.code: mixed_line(plant, cell, demand.cells.get(cell.code)) for cell in plant.cells}
    plain = [cell for cell in plant.cells if lines[cell.code] == cell.line]
    own |= load_ladders(connection, [cell for cell in plain if cell.code not in own])
    found = {cell.code: own[cell.code] for cell in plain}
    found |= load_mix_ladders(connection, {code: line for code, line in lines.items() if code not in found})
    bare = joined(fingerprint(stored, day, rows, pins), overtaken(connection, day))
    return StoredDay(stored, rows, demand, pins, joined(bare, digest), lines, found, bare, targets, counted)
