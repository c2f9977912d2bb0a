"""The one way in which the plant and the forecast change: checked, balanced, and stored all or nothing."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from sqlalchemy import Connection

from planner.domain.balance import Ladders
from planner.domain.demand import ForecastRow
from planner.domain.plant import Plant
from planner.files.report import TableReport
from planner.services.access.rights import as_permitted, as_shown
from planner.services.changes.differences import Changes, plant_changes, reordered_cells, void_changes
from planner.services.changes.guards import guard_removals
from planner.services.changes.named_dates import DATED, named_dates
from planner.services.plans.staleness import input_changed
from planner.services.plant.reads import existing, require_plant
from planner.services.plant.station_orders import Layouts
from planner.services.queries import in_snapshot
from planner.store.database import Database
from planner.store.forecasts import replace_rows
from planner.store.ladders import save_ladders
from planner.store.plans import planned_fingerprints
from planner.store.plants import Near, StoredPlant, load_plant, save_plant

_TRIES_WITHOUT_LOCK = 2
_DAY = timedelta(days=1)
_present = in_snapshot(load_plant)


@dataclass(frozen=True)
class NewInput:
    """The whole plant as it is to be (None to leave it), and checked, added-up forecast rows."""

    plant: Plant | None = None
    rows: Sequence[ForecastRow] = ()
    reports: tuple[TableReport, ...] = ()


@dataclass(frozen=True)
class Outcome:
    plant: Plant
    changes: Changes
    reports: tuple[TableReport, ...]
    dry_run: bool


@dataclass(frozen=True)
class _Prepared:
    stored: StoredPlant | None
    plant: Plant
    new: NewInput
    ladders: dict[str, Ladders] = field(default_factory=dict)

    def fits(self, present: StoredPlant | None) -> bool:
        return (present and present.version) == (self.stored and self.stored.version)


def change_input(
    db: Database,
    actor: str,
    action: str,
    prepare: Callable[[Plant | None], NewInput],
    *,
    layouts: Layouts | None = None,
    dry_run: bool = False,
    near: Near = None,
) -> Outcome:
    """Store what `prepare` makes of the present plant. With `near`, it sees only those dates' entries.

    The slow part runs before the write lock is taken, and again if the plant has changed meanwhile,
    so that neither change is lost. Only as a last resort does it run under the lock.
    """
    layouts = layouts or Layouts()
    if dry_run:
        # It reports no order, so it spends no time on the search for one.
        layouts = replace(layouts, method="levels")
    prepared = _prepare(_present(db, near), prepare, layouts, dry_run)
    for _ in range(_TRIES_WITHOUT_LOCK):
        if not prepared.fits(present := _present(db, near)):
            prepared = _prepare(present, prepare, layouts, dry_run)
    with db.read() if dry_run else db.write() as connection:
        if not prepared.fits(present := load_plant(connection, near)):
            prepared = _prepare(present, prepare, layouts, dry_run)
        changes = _store(connection, prepared, near, dry_run)
        if changes.changed and not dry_run:
            dates = set(changes.forecast.dates)
            if changes.plant and prepared.stored:
                span = (min(near) - _DAY, max(near) + _DAY) if near else ()
                planned = planned_fingerprints(connection, *span)
                dates |= named_dates(prepared.stored, require_plant(connection, near), planned)
            # A sick call bears only on its own dates, so it need not look at every plan to come.
            every_date = any(part.part not in DATED for part in changes.plant)
            input_changed(connection, actor, action, ". ".join(changes.text), dates, plant=every_date)
    return Outcome(as_shown(prepared.plant), changes, prepared.new.reports, dry_run)


def edit_dates(
    db: Database, actor: str, action: str, near: Collection[date], edit: Callable[[Plant], Plant]
) -> Outcome:
    """Change the dated entries of these dates only, at a cost that does not grow with the years stored."""
    return change_input(db, actor, action, lambda plant: NewInput(edit(existing(plant))), near=near)


def _prepare(
    stored: StoredPlant | None, prepare: Callable[[Plant | None], NewInput], layouts: Layouts, dry_run: bool
) -> _Prepared:
    before = stored.plant if stored else None
    new = prepare(before and as_shown(before))
    if new.plant is None:
        return _Prepared(stored, existing(before), new)
    plant = layouts.ordered(as_permitted(before, new.plant), before)
    return _Prepared(stored, plant, new, {} if dry_run else layouts.balanced(plant, before))


def _store(connection: Connection, prepared: _Prepared, near: Near, dry_run: bool) -> Changes:
    before, plant = prepared.stored.plant if prepared.stored else None, prepared.plant
    parts = () if plant is before else tuple(plant_changes(before, plant))
    forecast = replace_rows(connection, prepared.new.rows, dry_run=dry_run)
    if before and any(part.removed for part in parts):
        guard_removals(connection, before, plant)
    if parts and not dry_run:
        save_plant(connection, plant, near)
        save_ladders(connection, prepared.ladders)
    return Changes(parts, reordered_cells(before, plant), forecast, void_changes(before, plant))
