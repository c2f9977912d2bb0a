"""The levelled twelve-cells plant, worked fortnight after fortnight under a faked clock."""

import csv
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from typing import Any

import time_machine

from benchmarks import REFERENCE
from planner.domain.calendar import horizon
from planner.domain.counts import Actual
from planner.domain.demand import ForecastRow
from planner.domain.levelling import Levelling
from planner.domain.plant import Plant
from planner.files.source import Source
from planner.services.counts.recording import record_counts
from planner.services.demand import set_forecast
from planner.services.files.imports import import_files
from planner.services.plans.day_input import StoredHorizon
from planner.services.plans.levelling import Leveller
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plant.edits import edit_plant
from planner.store.database import Database

LEVELLED = REFERENCE / "horizons" / "twelve-cells"
ACTOR = "benchmark"
DAYS = 14
TIME_LIMIT_S = 1

Edit = Callable[[Plant], Plant]


def clock_at(plant: Plant, day: date, hour: int) -> time_machine.travel:
    return time_machine.travel(datetime.combine(day, time(hour), plant.zone).timestamp())


def import_plant(db: Database) -> Plant:
    return import_files(db, ACTOR, [Source.from_path(LEVELLED / "plant.json")]).plant


def forecast(plant: Plant, first: date) -> list[ForecastRow]:
    """The reference forecast, laid on the working days of a fortnight."""
    with (LEVELLED / "forecast.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    working = [day for day in horizon(first, DAYS) if plant.shifts_on(day)]
    laid = dict(zip(sorted({row["date"] for row in rows}), working, strict=False))
    return [
        ForecastRow(laid[row["date"]], "cell", row["cell"], Decimal(row["quantity"]))
        for row in rows
        if row["date"] in laid
    ]


def dated_edits(plant: Plant, pairs: int) -> Iterator[Edit]:
    """Kaizens, moves and training. Each is undone by the next, so the plant ends as it began."""
    for number in range(pairs):
        cell = plant.cells[number % len(plant.cells)]
        one = plant.operators[number % len(plant.operators)]
        other = next(code for code in plant.cell_by_code if code not in one.skills)
        trained = replace(one, skills={**one.skills, other: "all"})
        first, *rest = cell.stations
        faster = replace(cell, stations=(replace(first, manual_ms=first.manual_ms - 500), *rest))
        part, old, new = [
            ("cells", cell, faster),
            *[("operators", one, trained), ("operators", one, replace(trained, home=other))] * 2,
        ][number % 5]
        yield from (partial(_with_item, part, item) for item in (new, old))


def _with_item(part: str, item: Any, plant: Plant) -> Plant:
    items: Any = tuple(item if one.code == item.code else one for one in getattr(plant, part))
    return replace(plant, **{part: items})


def schedule(db: Database, edits: Sequence[Edit], dates: Sequence[date]) -> None:
    """The edits take the dates in turn, and begin again with the first when those run out."""
    for number, edit in enumerate(edits):
        day = dates[number % len(dates)]
        if not edit_plant(db, ACTOR, "dated change", edit, day).changes.changed:
            raise RuntimeError(f"a change from {day} changed nothing")


def _moved(value: Any, by: timedelta, plant: Plant) -> Any:
    """A copy with every date moved, and every instant at the same time on the plant's clock."""
    if isinstance(value, datetime):
        return (value.astimezone(plant.zone) + by).astimezone(value.tzinfo)
    if isinstance(value, date):
        return value + by
    if is_dataclass(value) and not isinstance(value, type):
        own = {one.name: _moved(getattr(value, one.name), by, plant) for one in fields(value) if one.init}
        return replace(value, **own)
    if isinstance(value, Mapping):
        return {_moved(key, by, plant): _moved(item, by, plant) for key, item in value.items()}
    if type(value) in (tuple, list):
        return type(value)(_moved(item, by, plant) for item in value)
    return value


@dataclass
class _Reusing(Leveller):
    """It searches only if nothing is `solved` yet, and otherwise moves that result to its own dates."""

    solved: list[Levelling] = field(default_factory=list)

    def _search(self, given: StoredHorizon, *others: Any, **named: Any) -> Levelling:
        if not self.solved:
            self.solved.append(super()._search(given, *others, **named))
        moved: Levelling = _moved(self.solved[0], given.dates[0] - self.solved[0].plans[0].date, given.plant)
        return moved


@dataclass
class Fortnights:
    """All have the same forecast, and so can have the plans of the first."""

    plant: Plant
    _solved: list[Levelling] = field(default_factory=list)

    def publish(self, db: Database, first: date) -> dict[date, list[Actual]]:
        """Returns the counts of each working day, if it goes as planned."""
        set_forecast(db, ACTOR, forecast(self.plant, first))
        leveller = _Reusing(db, DAYS, TIME_LIMIT_S, solved=self._solved)
        choices = PlanChoices(TIME_LIMIT_S, publish=True)
        planned = [
            one.stored for one in plan_dates(db, ACTOR, horizon(first, DAYS), choices, leveller=leveller)
        ]
        working = [one for one in planned if self.plant.shifts_on(one.revision.date)]
        if any(one.revision.state != "published" or one.revision.stale for one in working):
            raise RuntimeError(f"the fortnight from {first} was not published")
        days = zip(horizon(first, DAYS), self._solved[0].plans, strict=True)
        return {
            day: [Actual(day, one.cell, one.made) for one in plan.cells]
            for day, plan in days
            if self.plant.shifts_on(day)
        }

    def count(self, db: Database, day: date, counts: Sequence[Actual]) -> None:
        with clock_at(self.plant, day, 15):
            record_counts(db, ACTOR, counts)
