"""All that a date's plan depends on, read from one snapshot of the database."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property

from sqlalchemy import Connection

from planner.balancing.ladder import ladders
from planner.domain.balance import Ladders
from planner.domain.demand import Demand, ForecastRow, demand_on, mixed_line
from planner.domain.line import Line
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress
from planner.services.plant.reads import require_plant
from planner.store.fingerprints import StoredPlant, fingerprint
from planner.store.forecasts import rows_on
from planner.store.ladders import load_ladders, load_mix_ladders
from planner.store.plans import StoredPlan
from planner.store.plants import pins_on


@dataclass(frozen=True)
class StoredDay:
    """`found` holds the ladders that were stored, for a cell's own times or for the day's mix."""

    stored: StoredPlant
    rows: Sequence[ForecastRow]
    demand: Demand
    pins: tuple[Pin, ...]
    fingerprint: str
    lines: Mapping[str, Line] = field(repr=False)
    found: Mapping[str, Ladders] = field(repr=False)

    @property
    def plant(self) -> Plant:
        return self.stored.plant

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
        )


def read_days(connection: Connection, dates: Sequence[date]) -> list[StoredDay]:
    """The dates share each cell's own ladders, of which a copy for every date would fill the memory."""
    own: dict[str, Ladders] = {}
    return [_read_day(connection, day, own) for day in dates]


def read_day(connection: Connection, day: date) -> StoredDay:
    return _read_day(connection, day, {})


def _read_day(connection: Connection, day: date, own: dict[str, Ladders]) -> StoredDay:
    stored = require_plant(connection)
    plant, rows, pins = stored.plant, rows_on(connection, day), pins_on(connection, stored.plant, day)
    demand = demand_on(plant, day, rows)
    lines = {cell.code: mixed_line(plant, cell, demand.cells.get(cell.code)) for cell in plant.cells}
    plain = [cell for cell in plant.cells if lines[cell.code] == cell.line]
    own |= load_ladders(connection, [cell for cell in plain if cell.code not in own])
    found = {cell.code: own[cell.code] for cell in plain}
    found |= load_mix_ladders(connection, {code: line for code, line in lines.items() if code not in found})
    return StoredDay(stored, rows, demand, pins, fingerprint(stored, day, rows, pins), lines, found)
