"""Planning a date with changed input, beside its current plan. It stores nothing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from planner.balancing.ladder import ladders
from planner.domain.balance import Ladders
from planner.domain.cell import Cell
from planner.domain.checks import check_known, check_range
from planner.domain.comparison import Comparison
from planner.domain.demand import Demand, ForecastRow, demand_on, mixed_line, overlay
from planner.domain.errors import Problem, refuse
from planner.domain.line import Layout
from planner.domain.pins import check_pin_codes
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.domain.roster import Absence
from planner.domain.targets import aimed, with_counts
from planner.domain.update import PlantUpdate, apply_updates
from planner.services.demand.forecasts import checked_rows
from planner.services.horizon.reads import present_targets, targets_with
from planner.services.plans.standing import read_standing
from planner.services.plans.stored_day import StoredDay, read_day
from planner.services.plant.absences import without_absence
from planner.services.plant.station_orders import Layouts
from planner.services.running.settings import Settings
from planner.staffing.compare import compare_plans
from planner.store.database import Database
from planner.wording import say


@dataclass(frozen=True)
class Scenario:
    """`scale` multiplies the stored demand; `rows` then replace it item by item.

    `absent` and `present` are for the whole date, and `absences` can have times.
    """

    date: date
    rows: Sequence[ForecastRow] = ()
    scale: Decimal = Decimal(1)
    absent: Sequence[str] = ()
    present: Sequence[str] = ()
    layouts: Mapping[str, Layout] = field(default_factory=dict)
    plant: PlantUpdate = field(default_factory=PlantUpdate)
    absences: Sequence[Absence] = ()
    replan_from: int | None = None


@dataclass(frozen=True)
class WhatIf:
    """`revision` is the stored plan compared with; None where no stored plan fits today's input."""

    revision: int | None
    plan: Plan
    comparison: Comparison


def what_if(db: Database, scenario: Scenario, time_limit_s: float, progress: Progress = silent) -> WhatIf:
    """The scenario is planned as a replan of the current plan, so that only what must differ does.

    From a moment, both are replans of the published plan, which is what the floor has worked to.
    Each cell opens with the stock, and builds as much ahead, as it does without the scenario,
    unless that changes how cells keep stock.
    """
    from planner.staffing.day import plan_day

    day, days = scenario.date, Settings.from_environment().horizon_days
    targets = present_targets(db, [day], days, time_limit_s, progress)
    with db.read() as connection:
        standing = read_standing(connection, day, scenario.replan_from)
        given = read_day(connection, day, standing.moment, targets)
    published, moment = standing.published, standing.moment
    stored = [published, standing.latest]
    plant = _changed_plant(given.plant, scenario, progress)
    dues = demand_on(plant, day, _changed_rows(plant, given.rows, scenario))
    other = targets_with(db, day, plant.cell_by_code, days, time_limit_s, progress)
    demand = with_counts(aimed(plant, dues, given.targets if other is None else other), given.counted)
    fresh = (one for one in stored if one and standing.answers(one, given.fingerprint))
    fitting = next(
        (one for one in fresh if one is published or moment in (None, one.plan.replanned_from)), None
    )
    current = fitting.plan if fitting else given.solve(published, moment, time_limit_s, progress)
    plan = plan_day(
        plant,
        demand,
        ladders=_ladders(given, plant, demand),
        pins=[pin for pin in given.pins if not any(check_pin_codes(plant, pin))],
        published=published.plan if published and moment else current,
        replan_from=moment,
        history=given.history,
        time_limit_s=time_limit_s,
        progress=progress,
    )
    return WhatIf(fitting.revision.revision if fitting else None, plan, compare_plans(current, plan))


def _changed_plant(stored: Plant, scenario: Scenario, progress: Progress) -> Plant:
    plant = Layouts("levels", relayout=True, progress=progress).ordered(
        apply_updates(stored, scenario.plant), stored
    )
    refuse(
        [
            *check_known("absent", "operator", scenario.absent, plant.operator_by_code),
            *check_known("present", "operator", scenario.present, plant.operator_by_code),
            *check_known("layouts", "cell", scenario.layouts, plant.cell_by_code),
        ]
    )
    for code in scenario.present:
        plant = without_absence(plant, Absence(code, scenario.date, scenario.date))
    update = PlantUpdate(
        cells=tuple(_laid_out(plant, code, layout) for code, layout in scenario.layouts.items()),
        absences=(
            *(Absence(code, scenario.date, scenario.date) for code in scenario.absent),
            *scenario.absences,
        ),
    )
    return apply_updates(plant, update)


def _laid_out(plant: Plant, code: str, layout: Layout) -> Cell:
    """Measured coordinates are those of the layout that stands, and do not carry over to the other."""
    cell = plant.cell_by_code[code]
    if layout == cell.layout:
        return cell
    return replace(cell, layout=layout, stations=tuple(replace(s, x_m=None, y_m=None) for s in cell.stations))


def _changed_rows(plant: Plant, stored: Sequence[ForecastRow], scenario: Scenario) -> list[ForecastRow]:
    refuse(check_range("scale", scenario.scale, 0, 100))
    refuse(
        Problem(
            f"rows[{index}].date",
            say("is {day:date}, but the date asked about is {asked:date}", day=row.date, asked=scenario.date),
        )
        for index, row in enumerate(scenario.rows)
        if row.date != scenario.date
    )
    scaled = (row._replace(quantity=row.quantity * scenario.scale) for row in stored)
    return overlay(scaled, checked_rows(plant, scenario.rows))


def _ladders(given: StoredDay, plant: Plant, demand: Demand) -> dict[str, Ladders]:
    known = {
        (one.line, given.plant.cell_by_code[code].max_operators): one for code, one in given.ladders.items()
    }
    wanted = {c.code: (mixed_line(plant, c, demand.cells.get(c.code)), c.max_operators) for c in plant.cells}
    return {code: known.get(key) or ladders(*key) for code, key in wanted.items()}
