"""Edits of single values. Each names the value that its author saw, and is refused if that has changed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Literal

from planner.domain.cell import Cell
from planner.domain.checks import check_known
from planner.domain.demand import ForecastRow, ItemKind
from planner.domain.errors import ConflictError, Problem, refuse
from planner.domain.plant import Plant
from planner.domain.roster import Operator, Skill
from planner.domain.units import plain, seconds
from planner.domain.update import PlantUpdate, apply_updates
from planner.services.board_horizon import DemandLine
from planner.services.forecasts import delete_forecast, set_forecast
from planner.services.plant import edit_plant, item_of
from planner.store.database import Database
from planner.store.forecasts import RowFilter, rows_on


@dataclass(frozen=True)
class TimeEdit:
    station: str
    field: Literal["manual_ms", "machine_ms"]
    was: int
    now: int


@dataclass(frozen=True)
class SkillEdit:
    operator: str
    was: Skill
    now: Skill


@dataclass(frozen=True)
class DemandEdit:
    """None is no forecast, which is not the same as zero."""

    line: DemandLine
    date: date
    was: Decimal | None
    now: Decimal | None


def edit_times(db: Database, actor: str, code: str, edits: Sequence[TimeEdit]) -> None:
    """The ladders are recomputed, and the order stays."""

    def edit(plant: Plant) -> Plant:
        cell: Cell = item_of(plant, "cells", code)
        stations = dict(cell.station_by_code)
        refuse(check_known("station", "station", (one.station for one in edits), stations))
        refuse_overwriting(
            (f"{one.station}, {one.field.removesuffix('_ms')} time", f"{seconds(stored)} s")
            for one in edits
            if (stored := getattr(stations[one.station], one.field)) not in (one.was, one.now)
        )
        for one in edits:
            old = stations[one.station]
            manual = one.field == "manual_ms"
            stations[one.station] = (
                replace(old, manual_ms=one.now) if manual else replace(old, machine_ms=one.now)
            )
        return apply_updates(plant, PlantUpdate(cells=(replace(cell, stations=tuple(stations.values())),)))

    edit_plant(db, actor, "edit times", edit)


def edit_skills(db: Database, actor: str, code: str, edits: Sequence[SkillEdit]) -> None:
    def edit(plant: Plant) -> Plant:
        item_of(plant, "cells", code)
        people = plant.operator_by_code
        refuse(check_known("operator", "operator", (one.operator for one in edits), people))
        refuse_overwriting(
            (one.operator, "all stations" if stored == "all" else ", ".join(stored) or "no station")
            for one in edits
            if not any(_same(stored := people[one.operator].skill(code), seen) for seen in (one.was, one.now))
        )
        taught = tuple(_with_skill(people[one.operator], code, one.now) for one in edits)
        return apply_updates(plant, PlantUpdate(operators=taught))

    edit_plant(db, actor, "edit skills", edit)


def _same(one: Skill, other: Skill) -> bool:
    return one == other or ("all" not in (one, other) and set(one) == set(other))


def _with_skill(operator: Operator, cell: str, skill: Skill) -> Operator:
    """No skills at all would mean all of the home cell, so that case keeps an empty entry."""
    skills = {code: own for code, own in {**operator.skills, cell: skill}.items() if own}
    return replace(operator, skills=skills or {operator.home: ()})


def edit_demand(db: Database, actor: str, edits: Sequence[DemandEdit]) -> None:
    """The other shifts' rows of an item and date stay as they are."""
    with db.write() as connection:
        stored: dict[tuple[date, ItemKind, str], dict[str | None, Decimal]] = defaultdict(dict)
        for row in (row for day in {one.date for one in edits} for row in rows_on(connection, day)):
            stored[row.date, row.kind, row.item][row.shift] = row.quantity
        keyed = [((one.date, one.line.kind, one.line.item), one) for one in edits]
        refuse_overwriting(
            (f"{one.line.item} on {one.date}", "no forecast" if found is None else plain(found))
            for key, one in keyed
            if (found := stored[key].get(one.line.shift)) not in (one.was, one.now)
        )
        for key, one in keyed:
            if one.now is None:
                stored[key].pop(one.line.shift, None)
            else:
                stored[key][one.line.shift] = one.now
        touched = dict.fromkeys(key for key, _ in keyed)
        rows = [ForecastRow(*key, units, shift) for key in touched for shift, units in stored[key].items()]
        set_forecast(db, actor, rows)
        for day, kind, item in (key for key in touched if not stored[key]):
            wanted = RowFilter(day, day, cell=item) if kind == "cell" else RowFilter(day, day, product=item)
            delete_forecast(db, actor, wanted)


def refuse_overwriting(found: Iterable[tuple[str, str]]) -> None:
    cause = "someone else has changed this to {} since you opened the page; save again to overwrite that"
    if problems := [Problem(place, cause.format(value)) for place, value in found]:
        raise ConflictError(*problems)
