"""One date of a levelling: its targets, and whether a plan that is stored or just solved is for them."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, replace
from datetime import date
from typing import NamedTuple

from planner.domain.demand import Demand
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.targets import LevelledHorizon, aimed, flows_of, targets_of, with_counts
from planner.domain.timesheet import overtime_dates_before
from planner.services.plans.day_input import StoredDay
from planner.store.digests import canonical
from planner.store.fingerprints import targets_digest
from planner.store.horizon.levellings import LevelledDate, dump_targets


class Solved(NamedTuple):
    """A new plan, with its input and the time that it took."""

    given: StoredDay
    plan: Plan
    seconds: float = 0


def as_stored_before(
    days: Mapping[date, StoredDay], unchanged: Sequence[LevelledDate], demand: Demand
) -> Demand:
    """The stored targets if they come to the same, so that more demand on a later date outdates no plan."""

    def essence(own: Demand) -> object:
        return {
            code: (one.units, one.mix, one.books and replace(one.books, ahead=()))
            for code, one in own.cells.items()
        }

    day, row = days[demand.date], next((row for row in unchanged if row.date == demand.date), None)
    if row is None or day.plant.levels:
        return demand
    stored = aimed(day.plant, day.demand, row.targets)
    return stored if essence(stored) == essence(demand) and targets_of(stored) == row.targets else demand


def with_targets(day: StoredDay, demand: Demand) -> StoredDay:
    return replace(
        day, demand=with_counts(demand, day.counted), fingerprint=day.fingerprint_for(demand), lines={}
    )


def is_for(solved: Solved, day: StoredDay, demand: Demand) -> bool:
    return (solved.plan.date, solved.given.fingerprint) == (demand.date, day.fingerprint_for(demand))


def follows_overtime(day: StoredDay) -> bool:
    """Who may stay on then depends on the earlier plans that are stored, which need not be levelling's."""
    return bool(day.plant.working_time and overtime_dates_before(day.stored.tables, day.plans.day))


def reusable(day: StoredDay, demand: Demand) -> Plan | None:
    """The stored plan, but not one that made more than it had to on the word of a count since lowered."""
    current = day.plans.current_for(day.fingerprint_for(demand))
    most = {code: max(one.units, one.books.needed if one.books else 0) for code, one in demand.cells.items()}
    most |= {code: max(count.made, most.get(code, 0)) for code, count in day.counted.items()}
    if (
        current
        and not current.solver_died
        and all(one.made <= most.get(one.cell, 0) for one in current.as_solved.cells)
    ):
        return current.as_solved
    return None


def with_exact_shares(plant: Plant, stored: Plan, demand: Demand) -> Plan:
    """A stored plan has its products' shares to six decimals, and the books must add up exactly."""
    cells = []
    for one in stored.cells:
        if (wanted := demand.cells.get(one.cell)) and wanted.books:
            closing = wanted.books.close(one.made, plant.cell_by_code[one.cell].carry_over, one.tied_short)
            cells.append(replace(one, products=closing.flows))
        else:
            cells.append(one)
    return replace(stored, cells=tuple(cells))


def stored_row(
    day: StoredDay, basis: str, demand: Demand, plan: Plan, whole: LevelledHorizon
) -> LevelledDate:
    targets = targets_of(demand)
    return LevelledDate(
        plan.date,
        basis,
        day.plans.baseline,
        targets_digest(day.stored, plan.date, targets),
        canonical(flows_of(plan)),
        canonical(astuple(whole)),
        dump_targets(targets),
    )
