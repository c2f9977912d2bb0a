"""What a cell sets up for, and the mix that its time to come is planned for."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from math import ceil

from planner.domain.demand import CellDemand
from planner.domain.plan import CellPlan
from planner.staffing.checker.case import MINUTE_MS, Case, Faults


def setup_ms(case: Case, planned: CellPlan) -> int:
    """Once for each product of its runs, those of the past included."""
    return _setup_for(case, planned, (code for run in planned.runs for code, _ in run.mix))


def _setup_for(case: Case, planned: CellPlan, codes: Iterable[str | None]) -> int:
    products = (case.plant.product_by_code.get(code or "") for code in set(codes))
    uses = (use for product in products if product for use in product.cells if use.cell == planned.cell)
    return ceil(sum(use.setup_minutes for use in uses) * MINUTE_MS)


def reach(case: Case, planned: CellPlan) -> int | None:
    """The units that come before the first product that it does not set up for. None if there is none."""
    demand, made = case.demand.cells.get(planned.cell, CellDemand(0)), 0
    ready = [code for run in planned.runs for code, _ in run.mix]
    books, spent = demand.books, _setup_for(case, planned, ready)
    for lot in (books.tied, *books.needs, *books.ahead) if books else (demand.mix,):
        if any(map(case.is_coming, planned.runs)) and _setup_for(case, planned, [*ready, *lot]) > spent:
            return made
        made += int(sum(lot.values()))
    return None


def setting_up_comes_first(case: Case) -> Faults:
    """Whatever the past has not set up comes off the first staffed time to come."""
    for planned in case.plan.cells:
        left, now = setup_ms(case, planned), case.ran(planned.cell, case.now)
        for run in planned.runs:
            past_ms = min(run.net_ms, max(0, now - case.ran(planned.cell, run.start)))
            left = max(0, left - min(run.setup_ms, past_ms))
            coming_ms = min(left, run.net_ms - past_ms)
            if max(0, run.setup_ms - past_ms) != coming_ms:
                yield planned.cell, f"the run at {run.start} has {coming_ms} ms of set-up to come"
            left -= coming_ms


def demand_left(case: Case, planned: CellPlan) -> CellDemand | None:
    """With its mix less what the past has made, by its runs and by its count."""
    if (demand := case.demand.cells.get(planned.cell)) is None or not case.now:
        return demand

    def made(until: int) -> dict[str | None, Fraction]:
        found: dict[str | None, Fraction] = {}
        for run in planned.runs:
            ms = case.ran(planned.cell, min(until, case.ms(run.end))) - case.ran(planned.cell, run.start)
            units = Fraction(max(0, ms - run.setup_ms), run.cycle_ms) * efficiency
            for product, share in run.mix or [(None, Fraction(1))]:
                found[product] = found.get(product, 0) + share * units
        return found

    efficiency = Fraction(case.plant.cell_by_code[planned.cell].efficiency)
    past = made(case.now)
    really = in_all = sum(past.values(), Fraction(0))
    if demand.counted and case.ms(demand.counted.at) <= case.now:
        really += demand.counted.made - sum(made(case.ms(demand.counted.at)).values())
    left = {p: part - past.get(p, 0) * really / Fraction(in_all or 1) for p, part in demand.mix.items()}
    return replace(demand, mix={p: part for p, part in left.items() if part > 0} or demand.mix)
