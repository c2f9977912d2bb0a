"""A horizon's input from one snapshot of the database, and levelling it. It stores nothing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from sqlalchemy import Connection

from planner.domain.demand import Demand
from planner.domain.levelling import Levelling
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress
from planner.domain.stock import Position
from planner.domain.targets import Target, targets_of, with_counts
from planner.domain.turns import Turns
from planner.services.horizon.basis import Basis
from planner.services.plans.standing import Standing, read_standing
from planner.services.plans.stored_day import StoredDay, read_days
from planner.services.plans.summaries import history_before
from planner.staffing.problem.parts import DayInput


@dataclass(frozen=True)
class StoredHorizon:
    """Each of the `days` has its forecast as its demand."""

    basis: Basis
    days: Mapping[date, StoredDay]
    standing: Mapping[date, Standing]
    history: Sequence[Turns]

    def level(
        self,
        time_limit_s: float,
        search_limit_s: float,
        progress: Progress,
        known: dict[tuple[date, str], Plan] | None = None,
        plant: Plant | None = None,
    ) -> Levelling:
        """A stored plan whose input is unchanged is used again, as is one `known` by date and fingerprint.

        Another `plant` may differ only in how its cells keep stock, and its new plans become known.
        """
        from planner.staffing.day import plan_input
        from planner.staffing.levelling import level

        basis, tried = self.basis, plant or self.basis.stored.plant
        made = {} if known is None else known
        pairs = zip(tried.cells, basis.stored.plant.cells, strict=True)
        owes_alike = all(one.carry_over == other.carry_over for one, other in pairs)

        def plan(given: DayInput) -> Plan:
            demand = with_counts(given.demand, self.days[given.demand.date].counted)
            if (key := (demand.date, self._fingerprint(demand))) in made:
                return _exact(tried, made[key], demand)
            if owes_alike and (stored := self.reusable(demand)):
                return _exact(tried, stored, demand)
            new = plan_input(
                tried, replace(given, demand=demand), time_limit_s=time_limit_s, progress=progress
            )
            return made.setdefault(key, new) if plant else new

        return level(
            tried,
            [self._input(day) for day in basis.dates],
            opening=basis.opening,
            counts=basis.counts,
            made=basis.made,
            time_limit_s=search_limit_s,
            progress=progress,
            plan=plan,
        )

    def reusable(self, demand: Demand) -> Plan | None:
        """Not one that made more than it had to on the word of a count that has since been lowered."""
        day = self.days[demand.date]
        current = self.standing[demand.date].current(self._fingerprint(demand))
        most = {
            code: max(one.units, one.books.needed if one.books else 0) for code, one in demand.cells.items()
        }
        most |= {code: max(count.made, most.get(code, 0)) for code, count in day.counted.items()}
        if current and all(one.made <= most.get(one.cell, 0) for one in current.plan.cells):
            return current.plan
        return None

    def _fingerprint(self, demand: Demand) -> str:
        """A cell that is only tried with books, and does nothing with them, has the input that it has now."""
        cells = self.basis.stored.plant.cell_by_code
        targets = {
            code: target
            for code, target in targets_of(demand).items()
            if target != Target(Position(), 0, ()) or cells[code].build_ahead_days or cells[code].carry_over
        }
        return self.days[demand.date].fingerprint_for(targets)

    def _input(self, day: date) -> DayInput:
        given, standing = self.days[day], self.standing[day]
        published = standing.published.plan if standing.published else None
        return DayInput(given.demand, given.found, given.pins, published, standing.moment, self.history)


def read_horizon(connection: Connection, basis: Basis, asked: Mapping[date, int | None]) -> StoredHorizon:
    """`asked` has the time on the clock from which a date is to be replanned."""
    standing = {day: read_standing(connection, day, asked.get(day)) for day in basis.dates}
    moments = {day: one.moment for day, one in standing.items()}
    days = read_days(connection, basis.dates, moments, targets={day: {} for day in basis.dates})
    history = history_before(connection, basis.stored.plant, basis.dates[0])
    return StoredHorizon(basis, dict(zip(basis.dates, days, strict=True)), standing, history)


def _exact(plant: Plant, stored: Plan, demand: Demand) -> Plan:
    """A stored plan has its products' shares to six decimals, and the books must add up exactly."""
    cells = []
    for one in stored.cells:
        if (wanted := demand.cells.get(one.cell)) and wanted.books:
            closing = wanted.books.close(one.made, plant.cell_by_code[one.cell].carry_over, one.tied_short)
            cells.append(replace(one, products=closing.flows))
        else:
            cells.append(one)
    return replace(stored, cells=tuple(cells))
