"""The dates of a horizon, what it starts from, and whether the stored levelling is still for that."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import Connection

from planner.domain import limits
from planner.domain.calendar import horizon
from planner.domain.counts import StockCount
from planner.domain.ledger import Ledger
from planner.domain.output import Output
from planner.domain.plant import Plant
from planner.domain.stock import Lot, Position
from planner.services.counts.reads import standing_counts
from planner.services.horizon.past import opening_on
from planner.services.plans.kept_pins import own_answered
from planner.services.plant.reads import require_plant
from planner.services.plant.working_days import date_at_work, is_over
from planner.store.digests import digest_of
from planner.store.fingerprints import StoredPlant
from planner.store.forecasts import RowFilter, forecast_dates
from planner.store.horizon.actuals import ActualFilter
from planner.store.horizon.levellings import LevelledDate, levelled_between, levelled_on
from planner.store.horizon.lots import dump_lot
from planner.store.horizon.openings import first_entry
from planner.store.horizon.stock_counts import find_stock_counts
from planner.store.horizon.summaries import outputs_between
from planner.store.plans import planned_fingerprints, published_revisions
from planner.store.tables.columns import now

_LONGEST = timedelta(days=limits.DAYS_PER_REQUEST - 1)


@dataclass(frozen=True)
class Basis:
    """`made` has the counts of the horizon's dates that are over. `digests` stand for each date's input."""

    stored: StoredPlant
    dates: Sequence[date]
    opening: Mapping[str, Position]
    counts: Sequence[StockCount]
    made: Mapping[date, Mapping[str, int | Lot]]
    digests: Mapping[date, str]

    @property
    def links_dates(self) -> bool:
        """Otherwise each date's target is its forecast, and there is nothing to level."""
        return keeps_books(self.stored.plant) or bool(self.opening or self.counts or self.made)


def keeps_books(plant: Plant) -> bool:
    return any(cell.build_ahead_days or cell.carry_over for cell in plant.cells)


def may_level(connection: Connection) -> bool:
    """Quick, so that a plant that uses none of this pays nothing for it."""
    return keeps_books(require_plant(connection, ()).plant) or first_entry(connection) is not None


def read_basis(connection: Connection, asked: Sequence[date], horizon_days: int) -> Basis:
    """Of the horizon that planning these dates looks over."""
    return basis_of(connection, _extent(connection, require_plant(connection, ()).plant, asked, horizon_days))


def basis_of(connection: Connection, dates: Sequence[date]) -> Basis:
    stored = require_plant(connection, (dates[0], date.max))
    plant = stored.plant
    counts = find_stock_counts(connection, RowFilter(dates[0], dates[-1]))
    made, products = _made(connection, plant, dates), digest_of(stored.product_digests)
    digests = {
        day: digest_of(
            [
                own_answered(connection, day),
                products,
                [vars(count) for count in counts if count.date == day],
                {c: n if isinstance(n, int) else dump_lot(n) for c, n in made.get(day, {}).items()},
            ]
        )
        for day in dates
    }
    return Basis(stored, dates, opening_on(connection, dates[0]), counts, made, digests)


def standing_levelling(connection: Connection, basis: Basis) -> list[LevelledDate]:
    """The stored dates, if they were levelled together from this input. It may have begun earlier."""
    first, last = basis.dates[0], basis.dates[-1]
    rows = levelled_between(connection, first, last)
    if {row.date: row.basis for row in rows} != basis.digests or len({row.horizon for row in rows}) > 1:
        return []
    # Publishing a plan of these targets changes nothing. Publishing an older one brings its own targets.
    seen = {row.date: row.published for row in rows}
    if any(
        one.stale and one.revision != seen[one.date] for one in published_revisions(connection, first, last)
    ):
        return []
    return rows if opens_with(basis, rows[0], basis.opening) else []


def opens_with(basis: Basis, row: LevelledDate, positions: Mapping[str, Position]) -> bool:
    """Whether a date was levelled from these positions, with its own stock counts laid over them."""
    plant = basis.stored.plant
    for cell in plant.cells:
        target, position = row.targets.get(cell.code), positions.get(cell.code, Position())
        opening = Ledger(plant, cell, {}, basis.counts).open(row.date, position).opening
        if opening != (target.opening if target else Position()):
            return False
    return True


def _extent(connection: Connection, plant: Plant, asked: Sequence[date], horizon_days: int) -> list[date]:
    """What lies more than a year from the first date asked for is left to a horizon of its own."""
    present = date_at_work(plant, now())
    since = min(present, asked[0])
    forecast, planned = forecast_dates(connection, since), planned_fingerprints(connection, since)
    earliest = max(present, max(day for day in asked if day <= asked[0] + _LONGEST) - _LONGEST)
    first = min([asked[0], *(day for day in (*forecast, *planned) if day >= earliest)])
    ends = [*asked, *planned, *(day for day in forecast if (day - first).days < horizon_days)]
    if levelled := levelled_on(connection, first):
        ends.append(levelled.whole.last)
    return horizon(first, (max(day for day in ends if day <= first + _LONGEST) - first).days + 1)


def _made(connection: Connection, plant: Plant, dates: Sequence[date]) -> dict[date, dict[str, int | Lot]]:
    """While a date is worked, its timed counts are for a replan from a moment instead."""
    made: dict[date, dict[str, int | Lot]] = {}
    for day, counts in standing_counts(connection, plant, ActualFilter(dates[0], dates[-1])).items():
        over, outputs = is_over(plant, day, now()), outputs_between(connection, day, day).get(day, {})
        for cell, count in counts.items():
            if (over or not count.at) and (lot := outputs.get(cell, Output()).lot(count)) is not None:
                made.setdefault(day, {})[cell] = lot
    return made
