"""Whether a stored plan or levelling still answers its input.

A plan is stale when the fingerprint of its date's input is no longer the one that it was made from. Each
write notes the new fingerprints in its own transaction, so reading a plan compares two columns.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, datetime

from sqlalchemy import Connection

from planner.domain.calendar import horizon
from planner.domain.demand import Demand, demand_on
from planner.domain.ledger import Ledger
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.revision import Revision
from planner.domain.safety_stock import safety_of
from planner.domain.stock import Position
from planner.domain.working_days import date_at_work, frozen_until, replan_moment
from planner.services.plans.interruption import OutdatedError
from planner.services.plans.missing_stock import openings, plans_without_their_stock
from planner.services.plans.records import counted_output, opening_on
from planner.staffing.checker.case import Case
from planner.staffing.checker.pinned import pins_hold
from planner.store.digests import digest_of
from planner.store.events import emit
from planner.store.fingerprints import (
    combined_with,
    fingerprint,
    fingerprint_of,
    from_other_dates,
    own_fingerprint_of,
    pins_on,
    product_digests,
    targets_digest,
)
from planner.store.forecasts import rows_on
from planner.store.horizon.actuals import counted_by
from planner.store.horizon.levellings import (
    LevelledDate,
    levelled_between,
    levelled_digest,
    levelled_on,
    replace_digest,
    set_overtaken,
)
from planner.store.horizon.lots import dump_lot
from planner.store.horizon.stock_counts import stock_entries
from planner.store.horizon.summaries import outputs_in
from planner.store.marks import call_scheduler, get_mark
from planner.store.paging import EVERYTHING
from planner.store.pins import pins_between
from planner.store.plans import (
    StoredPlan,
    find_plan,
    page_of_revisions,
    planned_fingerprints,
    planned_from,
    published_revisions,
    recoded_dates,
    replace_fingerprint,
    set_fingerprint,
    withdraw_drafts,
)
from planner.store.plants import StoredPlant, load_plant, require_plant, require_plant_on
from planner.store.tables.columns import now

# What a write notes


def note_fingerprints(connection: Connection, dates: Collection[date], since: date = date.max) -> list[date]:
    """Look at the input of these planned dates, and of all from `since` on. Returns those that changed."""
    named, changed = set(dates), []
    last = date.max if since < date.max else max(named, default=since)
    for day, known in planned_fingerprints(connection, min([since, *named]), last).items():
        if (day in named or day >= since) and (present := answered(connection, day)) != known:
            _note_fingerprint(connection, day, present)
            changed.append(day)
    return changed


def refresh(connection: Connection, day: date) -> None:
    """Bring one planned date's staleness up to date."""
    follow_new_codes(connection, day, day)
    _note_fingerprint(connection, day, answered(connection, day))


def follow_overtime(connection: Connection, day: date) -> None:
    """After a date's plan has changed. Who stays on then bears on the limits of the dates after it."""
    plant = require_plant(connection, [day]).tables
    if any(one.date == day for one in plant.overtime):
        later = [one for one in horizon(day, 7)[1:] if plant.on(one).working_time]
        if later and note_fingerprints(connection, later):
            call_scheduler(connection)


def mark_overtaken(connection: Connection, revisions: Mapping[date, int]) -> None:
    """Make these latest revisions stale: counts, or a date that went by, have left them behind."""
    for day, revision in revisions.items():
        set_overtaken(connection, day, revision)
        refresh(connection, day)
        call_scheduler(connection)


def overtake_for_other_stock(connection: Connection) -> None:
    """Make the next plan stale if it no longer opens with its stock and backlog, as after a delivery."""
    found = planned_from(connection, require_plant(connection, ()).present)
    stored = found and find_plan(connection, found.date)
    if stored and not stored.revision.stale:
        day = stored.revision.date
        if any(there != planned for there, planned in openings(connection, stored.plan).values()):
            mark_overtaken(connection, {day: stored.revision.revision})
    call_scheduler(connection)


def _note_fingerprint(connection: Connection, day: date, present: str) -> None:
    """A published plan that goes stale by it gives one event.

    One that fits again takes the place of the drafts that do not, so that no more are made.
    """
    published = find_plan(connection, day, "published")
    set_fingerprint(connection, day, present)
    if published and not published.revision.stale and published.revision.fingerprint != present:
        emit(connection, "plan.stale", {"date": day.isoformat(), "revision": published.revision.revision})
    if published and published.revision.fingerprint == present:
        latest = find_plan(connection, day)
        if latest and latest.revision.stale:
            withdraw_drafts(connection, day)


@contextmanager
def keeping_fresh(connection: Connection, first: date, last: date = date.max) -> Iterator[None]:
    """For a change that alters fingerprints and no plan's input, such as another code for a cell."""

    def of_levellings() -> dict[tuple[date, str], str]:
        rows = levelled_between(connection, first, last)
        found = {(row.date, "basis"): levelling_digest(connection, row.date) for row in rows}
        for row in rows:
            found[row.date, "digest"] = targets_digest(
                require_plant(connection, [row.date]), row.date, row.targets
            )
        return found

    plans = {day: answered(connection, day) for day in planned_fingerprints(connection, first, last)}
    levelled = of_levellings()
    yield
    # The targets come first, since their digest is part of a plan's fingerprint.
    for (day, column), new in of_levellings().items():
        replace_digest(connection, day, column, levelled[day, column], new)
    for day, old in plans.items():
        if (new := answered(connection, day)) != old:
            replace_fingerprint(connection, day, old, new)


def follow_new_codes(connection: Connection, first: date, last: date) -> None:
    """`keeping_fresh` for finished dates, once they are needed: a rename must not read years of them."""
    for day, old in recoded_dates(connection, first, last).items():
        if row := levelled_on(connection, day):
            digest = targets_digest(require_plant(connection, [day]), day, row.targets)
            replace_digest(connection, day, "digest", row.digest, digest)
        replace_fingerprint(connection, day, old, new := answered(connection, day))
        set_fingerprint(connection, day, new)


# What a read sees


def as_of_now(connection: Connection, revision: Revision) -> Revision:
    """A date may have gone by without making this plan's stock, or the firm days have moved on.

    No write may have come since to note that.
    """
    if revision.stale or (stored := load_plant(connection, ())) is None:
        return revision
    if is_a_new_day(connection, stored) and revision.date >= stored.present:
        revision = replace(revision, stale=revision.fingerprint != answered(connection, revision.date))
    if revision.stale or not (span := stored.unclosed_dates):
        return revision
    return replace(revision, stale=revision.date in plans_without_their_stock(connection, *span))


def is_a_new_day(connection: Connection, stored: StoredPlant) -> bool:
    """Whether the firm or frozen days have moved on since the last write."""
    plants = stored.tables, stored.plant
    if not any(plant.firm_days or plant.frozen_days is not None for plant in plants):
        return False
    seen = get_mark(connection, "new_day_seen")
    return seen is None or date_at_work(stored.tables, seen) != date_at_work(stored.tables, now())


# Whether a plan answers its date's input


def answered(connection: Connection, day: date) -> str:
    """The fingerprint of the revisions that answer the date's present input."""
    return combined_with(_without_kept_pins(connection, day), levelled_digest(connection, day))


def _without_kept_pins(connection: Connection, day: date) -> str:
    """A pin that a plan already keeps does not outdate it: under that rule too, it is the best plan.

    So this is `own_fingerprint_of`, less the newest pins if the published or the latest plan keeps them.
    """
    stored, present = require_plant(connection, [day]), own_fingerprint_of(connection, day)
    plant = stored.tables.on(day)
    if not (pins := pins_on(connection, plant, day)):
        return present
    plans = (find_plan(connection, day, "published"), find_plan(connection, day))
    standing, targets = [one.revision.fingerprint for one in plans if one], levelled_digest(connection, day)
    if not standing or combined_with(present, targets) in standing:
        return present
    rows, counted = rows_on(connection, day), from_other_dates(connection, stored, day)
    revisions = page_of_revisions(connection, day, EVERYTHING).items
    for older in range(len(pins)):
        own = combined_with(fingerprint(stored, day, rows, pins[:older]), counted)
        if (made_from := combined_with(own, targets)) in standing:
            alike = (find_plan(connection, day, r.revision) for r in revisions if r.fingerprint == made_from)
            cases = (Case(plant, Demand(day, {}), one.plan, pins[older:]) for one in alike if one)
            if not any(any(pins_hold(case)) for case in cases):
                return own
    return present


@dataclass(frozen=True)
class DatePlans:
    """A date's latest and published plans, against the `fingerprint` of its input.

    `moment` is that of a replan, which may have been `asked` for. The date is `recounted` if the counts up
    to it have changed. `answer` is the fingerprint of the plans that answer the input.
    """

    day: date
    latest: StoredPlan | None
    published: StoredPlan | None
    fingerprint: str
    answer: str
    moment: datetime | None
    asked: bool
    recounted: bool

    @property
    def baseline(self) -> int | None:
        return self.published.revision.revision if self.published else None

    @property
    def current(self) -> StoredPlan | None:
        return self.current_for(self.fingerprint)

    def current_for(self, fingerprint: str) -> StoredPlan | None:
        """The latest revision, if it was made from this input and against the plan that is published now."""
        latest, wanted = self.latest, self.answer if fingerprint == self.fingerprint else fingerprint
        if latest is None or latest.revision.fingerprint != wanted or self.recounted:
            return None
        if self.baseline not in (latest.revision.revision, latest.revision.baseline):
            return None
        if self.asked:
            return latest if latest.plan.replanned_from == self.moment else None
        # A draft cannot move people at a moment that has passed.
        passed = self.moment and latest.revision.state == "draft" and is_behind(latest.plan, self.moment)
        return None if passed else latest

    @property
    def solve_from(self) -> datetime | None:
        """A second try gets the freedom that the first had, less what the floor has worked of it since."""
        if self.asked or not (current := self.current):
            return self.moment
        worked = self.moment if current.revision.state == "published" else None
        return max(filter(None, (current.plan.replanned_from, worked)), default=None)

    def guard(self, connection: Connection, plant: Plant, *, patient: bool) -> None:
        """Raises if someone else has planned or published the date since, or its input has changed.

        `patient` work goes on with changed input, unless a code of its `plant` is gone: one that has been
        renamed or forgotten must not come back with a plan.
        """
        found = planned_from(connection, self.day)
        numbers = found[1:] if found and found.date == self.day else (None, None)
        if numbers != (self.latest.revision.revision if self.latest else None, self.baseline):
            raise OutdatedError
        if fingerprint_of(connection, self.day) != self.fingerprint:
            present = require_plant_on(connection, self.day)
            codes = ("operator_by_code", "cell_by_code", "product_by_code")
            if not patient or any(getattr(plant, own).keys() - getattr(present, own).keys() for own in codes):
                raise OutdatedError


def is_behind(draft: Plan, moment: datetime) -> bool:
    """Whether it is of the whole day, or has people move before that moment."""
    return draft.replanned_from is None or (draft.replanned_from < moment and bool(draft.people_changed))


def read_date_plans(connection: Connection, day: date, asked: int | None = None) -> DatePlans:
    """`asked` is a time on the clock to replan from."""
    plant, latest = require_plant(connection, [day]).tables, find_plan(connection, day)
    published = find_plan(connection, day, "published")
    moment, recounted = replan_moment(plant, day, now(), published is not None, asked), False
    if latest and (moment or asked is not None):
        outputs = outputs_in(connection, day, latest.revision.revision)
        known = {cell: output.counted for cell, output in outputs.items() if output.counted}
        recounted = known != counted_by(connection, plant, day, moment)
    present = fingerprint_of(connection, day)
    answer = answered(connection, day) if latest and pins_between(connection, day, day) else present
    return DatePlans(day, latest, published, present, answer, moment, asked is not None, recounted)


# Whether a levelling answers its horizon's input


def levelling_digest(connection: Connection, day: date) -> str:
    """It stands for all that levelling takes from a date."""
    return _with_the_books(connection, day, _without_kept_pins(connection, day))


def conditions_digest(connection: Connection, day: date) -> str:
    """The same without the date's demand."""
    stored = require_plant(connection, [day])
    own = fingerprint(stored, day, (), pins_on(connection, stored.plant, day))
    return _with_the_books(connection, day, combined_with(own, from_other_dates(connection, stored, day)))


def _with_the_books(connection: Connection, day: date, own: str) -> str:
    stored = require_plant(connection, [day])
    products, frozen = digest_of(product_digests(stored, day)), frozen_until(stored.tables, now())
    counts = [vars(count) for count in stock_entries(connection, day, day)]
    made = {
        cell: n if isinstance(n, int) else dump_lot(n) for cell, n in counted_output(connection, day).items()
    }
    return combined_with(digest_of([own, products, counts, made]), frozen and day > frozen)


def current_levelling(connection: Connection, dates: Sequence[date]) -> list[LevelledDate]:
    """The stored dates, if they were levelled together from the present input. It may have begun earlier."""
    rows = levelled_between(connection, dates[0], dates[-1])
    if len(rows) != len(dates) or len({row.horizon for row in rows}) > 1 or rows[0].whole.solver_died:
        return []
    if any(row.basis != levelling_digest(connection, row.date) for row in rows):
        return []
    # Publishing a plan of these targets changes nothing. Publishing an older one brings its own targets.
    seen = {row.date: row.published for row in rows}
    published = published_revisions(connection, dates[0], dates[-1])
    if any(one.stale and one.revision != seen[one.date] for one in published):
        return []
    return rows if opens_with(connection, dates[0], opening_on(connection, dates[0])) else []


def stands_as_worked(connection: Connection, day: date) -> bool:
    """Whether a finished date's latest plan still has its input and its opening stock."""
    latest = find_plan(connection, day)
    fits = latest is not None and latest.revision.fingerprint == answered(connection, day)
    return fits and opens_with(connection, day, opening_on(connection, day))


def keeps_its_targets(connection: Connection, dates: Sequence[date], day: date) -> bool:
    """Whether a date of a horizon has the same dues and the same stock as when it was levelled.

    So it is after a sick call. Its targets are then still right in the books, if no longer the best.
    """
    row, latest = levelled_on(connection, day), find_plan(connection, day)
    if row is None or latest is None or counted_output(connection, day):
        return False
    plant = require_plant_on(connection, day)
    dues = {code: one.units for code, one in demand_on(plant, day, rows_on(connection, day)).cells.items()}
    drawn = {one.cell: round(sum(flow.drawn for flow in one.products)) for one in latest.plan.cells}
    if any(one.demand != dues.get(one.cell, 0) + drawn[one.cell] for one in latest.plan.cells):
        return False
    earlier, later = [one for one in dates if one < day], [one for one in dates if one > day]
    # A feeder's targets follow from the bill of materials and from the other dates too.
    if plant.levels and not (
        later and all(current_levelling(connection, own) for own in (earlier, later) if own)
    ):
        return False
    if any(
        cell.code not in row.targets
        for cell in plant.cells
        if (cell.carry_over or safety_of(plant, cell)) and cell.code in dues
    ):
        return False
    if opens_with(connection, day, opening_on(connection, day)):
        return True
    # The dates before it may have been levelled and not yet planned.
    own = {code: target.opening for code, target in row.targets.items()}
    return bool(earlier and current_levelling(connection, earlier)) and opens_with(connection, day, own)


def opens_with(connection: Connection, day: date, positions: Mapping[str, Position]) -> bool:
    """Whether a date was levelled from these positions, with its own stock counts laid over them."""
    plant, row = require_plant_on(connection, day), levelled_on(connection, day)
    counts, targets = stock_entries(connection, day, day), row.targets if row else {}
    for cell in plant.cells:
        opening = Ledger(plant, cell, {}, counts).open(day, positions.get(cell.code, Position())).opening
        if opening != (targets[cell.code].opening if cell.code in targets else Position()):
            return False
    return True
