"""Files in; the plant and the forecast that they amount to out."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from planner.domain.demand import ForecastRow
from planner.domain.errors import InputError, Problem, TooLargeError, refuse
from planner.domain.orders.netting import net_demand
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.domain.update import PlantUpdate, apply_updates, with_change_from, without_orphans
from planner.files.contents import Contents, check_options, open_source, unmatched_columns
from planner.files.forecasts.amounts import Catalogue
from planner.files.forecasts.counts import PlacedCount, read_counts
from planner.files.forecasts.reading import Forecasts, holds_forecast, read_forecasts
from planner.files.foreign_sheets import without_foreign_sheets
from planner.files.mappings import NOT_READ, mapping_of, own_key
from planner.files.options import NO_OPTIONS, ReadOptions
from planner.files.parts.building import Builder
from planner.files.parts.draft import Draft
from planner.files.plant_reading import holds_plant, read_parts
from planner.files.report import TableReport
from planner.files.source import Source
from planner.files.valid_from import LaterRows, set_later_rows_apart
from planner.files.values.codes import Codes
from planner.wording import say

_Read = tuple[Plant | None, Forecasts, list[PlacedCount]]


Ordered = Callable[[Plant, Plant | None], Plant]
"""Gives each cell of a plant its station order, beside the plant as it was."""


@dataclass(frozen=True)
class Reading:
    """`plant` is the whole plant after the files, or None if they hold no plant data.

    A cell that the files change without giving its order has none, even if one is stored.
    """

    plant: Plant | None
    demand: Forecasts
    reports: tuple[TableReport, ...]
    mapping: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """With the option `save_mapping`, the options of each table by the signature of its headers."""
    counts: Sequence[PlacedCount] = ()
    current: Plant | None = None

    @property
    def rows(self) -> list[ForecastRow]:
        """The demand that the files come to by themselves, after netting."""
        plant = self.plant or self.current
        return net_demand(plant, self.demand.rows) if plant else []


def read_sources(
    sources: Sequence[Source],
    current: Plant | None,
    options: ReadOptions = NO_OPTIONS,
    *,
    prune: bool = False,
    progress: Progress = silent,
    ordered: Ordered = lambda plant, _: plant,
) -> Reading:
    """Raises InputError with the problems of all the files together.

    Rows that are valid from a later date become scheduled changes, whose cells `ordered` gives their order.
    """
    files, (plant, demand, counts), faults = attempt(sources, current, options, prune, progress, ordered)
    refuse([*_problems(files), *faults])
    refuse(unmatched_columns(files, options))
    progress(say("Read"), len(sources) + 2, len(sources) + 2)
    reports = tuple(report for contents in files for report in contents.all_reports())
    tables = (table for contents in files for table in contents.tables if options.save_mapping)
    unread = (grid for contents in files for grid, _ in contents.unread if options.save_mapping)
    keys = (key for grid in unread if (key := own_key(grid, options)))
    passed = {key: {"table": NOT_READ} for key in keys if options.by_headers[key].get("table") == NOT_READ}
    return Reading(plant, demand, reports, passed | dict(map(mapping_of, tables)), counts, current)


def attempt(
    sources: Sequence[Source],
    current: Plant | None,
    options: ReadOptions,
    prune: bool,
    progress: Progress,
    ordered: Ordered = lambda plant, _: plant,
) -> tuple[list[Contents], _Read, list[Problem]]:
    """The files as far as they can be read, what they amount to, and the faults that are no one file's."""
    check_options(options)
    steps = len(sources) + 2
    opened = []
    for done, source in enumerate(sources):
        progress(say("Reading {name}", name=source.name), done, steps)
        opened.append(_opened(source, options))

    def read(files: list[Contents]) -> tuple[_Read, list[Problem]]:
        progress(say("Checking the plant"), steps - 2, steps)
        draft = Draft(current, prune)
        later = set_later_rows_apart(files, draft)
        read_parts(files, draft, options)
        changed = any(map(holds_plant, files))
        plant, faults = _plant(draft, files) if changed else (None, [])

        try:
            for day in sorted(later) if plant else ():
                plant = plant and _with_rows_of(day, later[day], ordered(plant, current), options, ordered)
        except InputError as error:
            plant, faults = None, list(error.problems)
        progress(say("Checking the forecast"), steps - 1, steps)
        demand = Forecasts()
        counts: list[PlacedCount] = []
        # Behind a plant file that could not be read, every code would seem unknown.
        if not any(contents.problems and not holds_forecast(contents) for contents in files):
            if changed or current:
                catalogue = _catalogue(plant if changed else current, draft)
                demand, counts = read_forecasts(files, catalogue, options), read_counts(files, catalogue)
            else:
                cause = say("is a forecast, but no plant is stored yet: import the plant first, or with it")
                faults += [Problem(contents.name, cause) for contents in files if holds_forecast(contents)]
        return (plant, demand, counts), faults

    return without_foreign_sheets(opened, read)


def _with_rows_of(
    day: date, tables: Sequence[LaterRows], plant: Plant, options: ReadOptions, ordered: Ordered
) -> Plant:
    draft = Draft(plant.to_edit_from(day))
    files = [Contents(one.rows.source, tables=[one.rows]) for one in tables]
    read_parts(files, draft, options)
    edited, faults = _plant(draft, files)
    for one in tables:
        one.report()
    refuse([*_problems(files), *faults])
    return with_change_from(plant, day, ordered(edited, plant.on(day))) if edited else plant


def _opened(source: Source, options: ReadOptions) -> Contents:
    try:
        return open_source(source, options)
    except TooLargeError:
        raise
    except InputError as error:
        return Contents(source.name, problems=list(error.problems))


def _problems(files: Sequence[Contents]) -> Iterator[Problem]:
    return (problem for contents in files for problem in contents.all_problems())


def _plant(draft: Draft, files: Sequence[Contents]) -> tuple[Plant | None, list[Problem]]:
    builder = Builder(draft)
    update = builder.update()
    if update is None or any(_problems(files)):
        return None, builder.problems
    if draft.current:
        update = PlantUpdate(**without_orphans(draft.current, vars(update)))
    try:
        return apply_updates(None, update, replacing=draft.current), []
    except InputError as error:
        names = ", ".join(dict.fromkeys(contents.name for contents in files if holds_plant(contents)))
        return None, list(error.within(names).problems)


def _catalogue(plant: Plant | None, draft: Draft) -> Catalogue:
    if plant is None:
        return Catalogue(draft.codes("cells"), draft.codes("products"), draft.codes("shifts"), None)
    return Catalogue(
        Codes("cell", plant.items_to_come("cells")),
        Codes("product", plant.items_to_come("products")),
        Codes("shift", plant.items_to_come("shifts")),
        plant,
    )
