"""A scenario: changes that are made to a copy of the database, by the use cases that would store them.

So it gives the answer that storing them and planning would give, and it holds up no writer.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from planner.domain.calendar import horizon
from planner.domain.cell import Cell
from planner.domain.checks import check_known, check_range
from planner.domain.demand import ForecastRow, GivenRow, ItemKind, check_row
from planner.domain.errors import Problem, refuse
from planner.domain.line import Layout
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.domain.roster import Absence
from planner.domain.update import PlantUpdate
from planner.files.source import Source
from planner.services.access.rights import acting_as, may, without_rates_and_reasons
from planner.services.demand import replace_demand, scale_demand
from planner.services.files.imports import ImportChoices, import_files
from planner.services.plant.changes import Outcome
from planner.services.plant.dated_entries import remove_absence
from planner.services.plant.edits import edit_plant, update_plant
from planner.services.plant.reads import plant_to_edit
from planner.services.plant.station_orders import Layouts
from planner.store.copying import scratch_copy
from planner.store.database import Database
from planner.store.forecasts import RowFilter
from planner.wording import say

ACTOR = "what-if"
Dates = list[date]


@dataclass(frozen=True)
class Scenario:
    """Changes to try on `days` dates from `date`.

    `scale` multiplies the demand of those dates. `files` are then imported with their `choices`, `plant` is
    any other change, and `rows` replace the demand item by item. `absent` and `present` are for all of the
    dates, and `absences` can have times. Changes of the plant hold from `choices.valid_from`.
    """

    date: date
    rows: Sequence[GivenRow] = ()
    scale: Decimal = Decimal(1)
    absent: Sequence[str] = ()
    present: Sequence[str] = ()
    layouts: Mapping[str, Layout] = field(default_factory=dict)
    plant: PlantUpdate = field(default_factory=PlantUpdate)
    absences: Sequence[Absence] = ()
    replan_from: int | None = None
    days: int = 1
    files: Sequence[Source] = ()
    choices: ImportChoices = field(default_factory=ImportChoices)

    @property
    def dates(self) -> Dates:
        return horizon(self.date, self.days)


@contextmanager
def tried(
    db: Database, scenario: Scenario, progress: Progress = silent
) -> Iterator[tuple[Database, list[str]]]:
    """A copy of the database with the scenario stored in it, and what that changed, in words."""
    since = scenario.date
    while True:
        with scratch_copy(db, since, all_orders=bool(scenario.files or scenario.rows)) as copy:
            may_guess = scenario.files or scenario.absences or scenario.plant != PlantUpdate()
            hidden = may_guess and not may("planner")
            with acting_as("admin"):
                if hidden:
                    # "Nothing changes" would tell a viewer that they have guessed a rate or a reason.
                    edit_plant(copy, ACTOR, "hide", without_rates_and_reasons)
                outcomes = list(_store(copy, scenario, progress))
            # A file may correct a date from before the copy begins, and that carries forward.
            if (
                touched := min((day for one in outcomes for day in one.changes.dates), default=since)
            ) >= since:
                yield copy, list(_told(outcomes, bool(scenario.files or scenario.plant.operators)))
                return
        since = touched


def _store(db: Database, scenario: Scenario, progress: Progress) -> Iterator[Outcome]:
    first, last, choices = scenario.date, scenario.dates[-1], scenario.choices
    refuse(check_range("scale", scenario.scale, 0, 100))
    refuse(
        Problem(
            f"rows[{index}].date",
            say("is {day:date}, which is not among the dates asked about", day=row.date),
        )
        for index, row in enumerate(scenario.rows)
        if not first <= row.date <= last
    )
    if scenario.scale != 1:
        yield scale_demand(db, ACTOR, RowFilter(first, last), scenario.scale)
    if scenario.files:
        yield import_files(
            db, ACTOR, scenario.files, replace(choices, dry_run=False, yes=True), progress=progress
        )
    if scenario.plant != PlantUpdate():
        layouts = Layouts(choices.order, relayout=True, progress=progress)
        yield update_plant(db, ACTOR, scenario.plant, valid_from=choices.valid_from, layouts=layouts)
    plant = plant_to_edit(db, choices.valid_from)
    people = plant.items_to_come("operators")
    refuse(
        [
            *check_known("absent", "operator", scenario.absent, people),
            *check_known("present", "operator", scenario.present, people),
            *check_known("layouts", "cell", scenario.layouts, plant.cell_by_code),
        ]
    )
    if scenario.layouts:
        cells = tuple(_laid_out(plant, code, layout) for code, layout in scenario.layouts.items())
        yield update_plant(db, ACTOR, PlantUpdate(cells=cells), valid_from=choices.valid_from)
    for code in scenario.present:
        yield remove_absence(db, ACTOR, Absence(code, first, last))
    if absences := (*(Absence(code, first, last) for code in scenario.absent), *scenario.absences):
        yield update_plant(db, ACTOR, PlantUpdate(absences=absences))
    if scenario.rows:
        yield replace_demand(db, ACTOR, scenario.rows)


def _told(outcomes: Sequence[Outcome], may_name_people: bool) -> Iterator[str]:
    plants = (plant for one in outcomes for plant in (one.plant, one.plant.on(date.max)))
    secret = (
        may_name_people
        and not may("admin")
        and any(person.restrictions for plant in plants for person in plant.operators)
    )
    for outcome in outcomes:
        yield from (warning for report in outcome.reports for warning in report.warnings)
        # That a file changes nothing would tell its sender that it has someone's restrictions right.
        yield from outcome.changes.warnings if secret else outcome.changes.text


def _laid_out(plant: Plant, code: str, layout: Layout) -> Cell:
    """Measured coordinates are those of the layout that stands, and do not carry over to the other."""
    cell = plant.cell_by_code[code]
    if layout == cell.layout:
        return cell
    return replace(cell, layout=layout, stations=tuple(replace(s, x_m=None, y_m=None) for s in cell.stations))


def daily_demand(
    plant: Plant, dates: Sequence[date], kind: ItemKind, item: str, quantity: Decimal
) -> list[ForecastRow]:
    """On each working date that has the item. With no such date it is on the first."""
    rows = [ForecastRow(day, kind, item, quantity) for day in dates]
    known = [row for row in rows if not any(check_row(plant, row._replace(quantity=Decimal(0))))]
    return [row for row in known if plant.shifts_on(row.date)] or known[:1] or rows[:1]
