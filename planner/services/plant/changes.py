"""The one way in which the plant and the forecast change: checked, balanced, and stored all or nothing."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from itertools import pairwise
from typing import Any, TypeVar

from sqlalchemy import Connection

from planner.domain import limits
from planner.domain.balance import Ladders
from planner.domain.cell import Cell
from planner.domain.demand import GivenRow, ItemKind
from planner.domain.errors import ConflictError, InputError, Problem, UnconfirmedError
from planner.domain.pins import check_pin_codes
from planner.domain.plant import DATED, Plant
from planner.domain.superseding import without_superseded
from planner.domain.undo import Undo, undo_between
from planner.domain.update import check_schedule, differs_beyond_entries, with_change_from
from planner.domain.working_days import first_unfinished
from planner.files.report import TableReport
from planner.services.access.rights import as_permitted, as_shown
from planner.services.plans.staleness import overtake_for_other_stock
from planner.services.plans.writing import follow_the_calendar, input_changed, named_dates, writing
from planner.services.plant.differences import (
    Changes,
    PartChange,
    plant_changes,
    reordered_cells,
    void_changes,
)
from planner.services.plant.order_changes import (
    backlog_left_out,
    forecast_in_firm_days,
    large_removal,
    order_warnings,
)
from planner.services.plant.station_orders import Layouts
from planner.services.plant.warnings import demand_after_last_days, entry_warnings, master_data_warnings
from planner.services.plant.working_time_warnings import working_time_warnings
from planner.services.queries import in_snapshot
from planner.store.database import Database
from planner.store.forecasts import first_demand_for, has_orders
from planner.store.ladders import cache_ladders, save_ladders
from planner.store.orders.updating import BY_KEY, Replacing, replace_rows
from planner.store.pins import pins_between
from planner.store.plants import (
    Near,
    StoredPlant,
    existing,
    load_plant,
    require_plant,
    save_plant,
)
from planner.store.tables.columns import now
from planner.wording import joined, say

_TRIES_WITHOUT_LOCK = 2
_present = in_snapshot(load_plant)


@dataclass(frozen=True)
class NewInput:
    """The whole plant as it is to be (None to leave it), and checked, added-up forecast rows."""

    plant: Plant | None = None
    rows: Sequence[GivenRow] = ()
    reports: tuple[TableReport, ...] = ()
    replacing: Replacing = BY_KEY


@dataclass(frozen=True)
class Outcome:
    """`plant` is that of the date from which the change holds. `before` is the one that it was made to."""

    plant: Plant
    changes: Changes
    reports: tuple[TableReport, ...]
    dry_run: bool
    before: Plant | None = field(default=None, repr=False, compare=False)

    @property
    def undo(self) -> Undo:
        return undo_between(self.before, self.plant) if self.before else Undo()


@dataclass(frozen=True)
class _Prepared:
    stored: StoredPlant | None
    present: date | None
    before: Plant | None
    plant: Plant
    new: NewInput
    warnings: tuple[str, ...] = ()
    ladders: dict[str, Ladders] = field(default_factory=dict)
    later_ladders: Sequence[tuple[Cell, Ladders]] = ()

    def fits(self, stored: StoredPlant | None) -> bool:
        if stored is None or self.stored is None:
            return stored is self.stored
        return (stored.version, stored.present) == (self.stored.version, self.present)


def change_input(
    db: Database,
    actor: str,
    action: str,
    prepare: Callable[[Plant | None], NewInput],
    *,
    valid_from: date | None = None,
    layouts: Layouts | None = None,
    dry_run: bool = False,
    near: Near = None,
) -> Outcome:
    """Store what `prepare` makes of the plant. With `near`, it sees only those dates' entries.

    With `valid_from` it gets the plant of that date, and what it alters is scheduled. Otherwise the change
    holds from the first date that has not finished. The slow part runs before the write lock is taken, and
    again if the plant has changed meanwhile, so that neither change is lost. Only as a last resort does it
    run under the lock.
    """
    layouts = layouts or Layouts()
    if dry_run:
        # It reports no order, so it spends no time on the search for one.
        layouts = replace(layouts, method="levels")
    attempt = partial(_prepare, prepare=prepare, valid_from=valid_from, layouts=layouts, dry_run=dry_run)
    prepared = attempt(_present(db, near))
    for _ in range(_TRIES_WITHOUT_LOCK):
        if not prepared.fits(stored := _present(db, near)):
            prepared = attempt(stored)
    with db.read() if dry_run else writing(db) as connection:
        if not prepared.fits(stored := load_plant(connection, near)):
            prepared = attempt(stored)
        changes = _store(connection, prepared, near, dry_run)
        if changes.changed and not dry_run:
            changes = _follow(connection, actor, action, stored, changes, near)
    plant = as_shown(prepared.plant)
    if valid_from and prepared.present and valid_from > prepared.present:
        plant = plant.on(valid_from)
    return Outcome(
        plant, changes, prepared.new.reports, dry_run, prepared.before and as_shown(prepared.before)
    )


def edit_dates(
    db: Database, actor: str, action: str, near: Collection[date], edit: Callable[[Plant], Plant]
) -> Outcome:
    """Change the dated entries of these dates only, at a cost that does not grow with the years stored."""
    return change_input(db, actor, action, lambda plant: NewInput(edit(existing(plant))), near=near)


def _prepare(
    stored: StoredPlant | None,
    prepare: Callable[[Plant | None], NewInput],
    valid_from: date | None,
    layouts: Layouts,
    dry_run: bool,
) -> _Prepared:
    present, before = (stored.present, stored.plant) if stored else (None, None)
    if valid_from and before is None:
        raise InputError.at("valid_from", say("no plant is stored yet; import the plant first, with no date"))
    shown = before and as_shown(before)
    ahead = valid_from if valid_from and present and valid_from > present else None
    new = prepare(shown.to_edit_from(ahead) if shown and ahead else shown)
    if new.plant is None:
        return _Prepared(stored, present, before, existing(before), new)
    if shown and ahead:
        plant = with_change_from(shown, ahead, layouts.ordered(new.plant, shown.on(ahead)))
    else:
        plant = layouts.ordered(new.plant, shown)
    # What a file schedules for a date that has come holds at once.
    today = present or first_unfinished(plant, now())
    if plant.scheduled and plant.scheduled[0].valid_from <= today:
        plant = replace(replace(plant, history=None).on(today), history=plant.history)
    plant = as_permitted(before, plant)
    if before and not differs_beyond_entries(before, plant):
        return _Prepared(
            stored, present, before, plant, new, tuple(working_time_warnings(before, plant, today))
        )
    plant = _with_sound_schedule(plant, before)
    warnings = tuple(master_data_warnings(before, plant, valid_from, today)) if before else ()
    warnings += tuple(working_time_warnings(before, plant, today))
    prepared = _Prepared(stored, present, before, plant, new, warnings)
    if dry_run:
        return prepared
    return replace(
        prepared, ladders=layouts.balanced(plant, before), later_ladders=layouts.balanced_ahead(plant, before)
    )


def _with_sound_schedule(plant: Plant, before: Plant | None) -> Plant:
    """A stored change has its id, even if it has come back from an export."""
    stored = {one: one for one in before.scheduled} if before else {}
    plant = replace(
        plant, scheduled=tuple(stored.get(one) or replace(one, id=None) for one in plant.scheduled)
    )
    check_schedule(plant)
    if (kept := without_superseded(plant)) != plant.scheduled:
        check_schedule(plant := plant.with_scheduled(kept))
    _refuse_unordered(plant)
    return plant


def _refuse_unordered(plant: Plant) -> None:
    for change in plant.scheduled:
        for (code,), edit in change.edits.get("cells", {}).items():
            if (
                edit is not None
                and (cell := plant.on(change.valid_from).cell_by_code.get(code))
                and not cell.order
            ):
                cause = say("is required in a change from {day:date}", day=change.valid_from)
                raise InputError.at(f"cells[{code}].order", cause)


def _store(connection: Connection, prepared: _Prepared, near: Near, dry_run: bool) -> Changes:
    before, plant = prepared.before, prepared.plant
    parts = () if plant is before else tuple(plant_changes(before, plant))
    forecast = replace_rows(connection, plant, prepared.new.rows, prepared.new.replacing, dry_run=dry_run)
    if forecast.large_removals and not (dry_run or prepared.new.replacing.confirmed):
        raise UnconfirmedError(*map(large_removal, forecast.large_removals))
    doubtful = any(part.removed for part in parts) or (
        plant.scheduled and (forecast.dates or _alters_master_data(parts))
    )
    if doubtful and (problems := list(_still_needed(connection, before or plant, plant))):
        raise ConflictError(*problems)
    if parts and not dry_run:
        save_plant(connection, plant, near)
        save_ladders(connection, prepared.ladders)
        cache_ladders(connection, prepared.later_ladders)
    warnings = (
        *prepared.warnings,
        *(entry_warnings(before, plant) if parts else ()),
        *demand_after_last_days(connection, before, plant, prepared.new.rows),
        *order_warnings(forecast, dry_run),
        *backlog_left_out(connection, prepared.new.rows, prepared.new.replacing.releases),
        *forecast_in_firm_days(plant, prepared.new.rows),
    )
    return Changes(parts, reordered_cells(before, plant), forecast, void_changes(before, plant), warnings)


def _alters_master_data(parts: Iterable[PartChange]) -> bool:
    return any(part.part not in DATED for part in parts)


def _follow(
    connection: Connection, actor: str, action: str, before: StoredPlant | None, changes: Changes, near: Near
) -> Changes:
    after, dates = require_plant(connection, near), set(changes.forecast.dates)
    if before and changes.plant:
        dates |= named_dates(connection, before, after)
    # A sick call bears only on its own dates, so it need not look at every plan to come, unless
    # limits on working time tie the dates together.
    since = min(after.present, (before or after).present) if _alters_master_data(changes.plant) else date.max
    if changes.plant and (after.plant.working_time or after.plant.on(date.max).working_time):
        since = min(since, after.present)
    if changes.forecast.dates and (changes.forecast.counts or has_orders(connection)):
        since = min(since, after.present)
    input_changed(connection, actor, action, joined(". ", changes.summary), dates, since)
    if _alters_master_data(changes.plant):
        follow_the_calendar(connection)
    if changes.forecast.counts and min(changes.forecast.dates, default=date.max) <= after.present:
        overtake_for_other_stock(connection)
    return replace(changes, dates=tuple(dates))


def _still_needed(connection: Connection, before: Plant, after: Plant) -> Iterator[Problem]:
    """The coming demand and pins that would name something that their date's plant lacks."""
    today = first_unfinished(before, now())
    starts = sorted({today, *(one.valid_from for one in after.scheduled if one.valid_from > today)})
    parts: dict[ItemKind | None, str] = {"cell": "cells", "product": "products", None: "shifts"}
    for kind, part in parts.items():
        codes = before.items_to_come(part).keys() | after.items_to_come(part).keys()
        for first, end in pairwise([*starts, date.max]):
            there = {item.code for item in getattr(after if first == today else after.on(first), part)}
            for code, day in first_demand_for(connection, kind, codes - there, first).items():
                if day < end:
                    codes.remove(code)
                    yield Problem(f"{part}[{code}]", _has_demand(day, getattr(before.on(day), part), code))
    for stored in pins_between(connection, today, limits.LAST_DATE):
        if any(check_pin_codes(after.on(stored.pin.date), stored.pin)):
            yield Problem(
                f"pins[{stored.id}]",
                say(
                    "“{pin}” on {date:date} names something that would be removed; remove it first",
                    pin=stored.pin,
                    date=stored.pin.date,
                ),
            )


def _has_demand(day: date, had: Iterable[Any], code: str) -> str:
    if any(item.code == code for item in had):
        return say(
            "cannot be removed while it has demand, first on {day:date}; delete that forecast first", day=day
        )
    return say("has demand on {day:date}, but does not exist then", day=day)


_Done = TypeVar("_Done")


def refuse_overwriting(found: Iterable[tuple[str, str]]) -> None:
    if problems := [Problem(place, _overwriting(value)) for place, value in found]:
        raise ConflictError(*problems)


def _overwriting(value: str) -> str:
    return say(
        "someone else has changed this to {value} since you opened the page; save again to overwrite that",
        value=value,
    )


def provided(db: Database, check: Callable[[], None], change: Callable[[], _Done]) -> _Done:
    """Make a change unless `check` raises. It runs at once, and again when the write lock is held."""
    check()
    with db.together(check):
        return change()
