"""Which of a date's products a cell sets up for, and which are still to be made after a replan's past."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from planner.domain.demand import CellDemand, setup_ms
from planner.domain.plan import Mix
from planner.domain.plant import Plant
from planner.domain.stock import total, units
from planner.staffing.problem.workload import Workload


def mix_left(load: Workload) -> CellDemand:
    """The demand, with its mix less what the past has made. A count is shared as the past's runs were."""
    planned = defaultdict[str | None, Fraction](Fraction)
    for run in load.past:
        for product, share in run.mix or ((None, 1),):
            planned[product] += share * sum(load.made_in([run]).values())
    scale = sum(load.made_before.values()) / Fraction(sum(planned.values()) or 1)
    left = {product: part - planned[product] * scale for product, part in load.demand.mix.items()}
    return replace(load.demand, mix={p: part for p, part in left.items() if part > 0} or load.demand.mix)


def setting_up(plant: Plant, load: Workload) -> Iterator[Workload]:
    """The cell's day if it sets up for everything, and then for ever fewer of its lots in turn."""
    done = {product for run in load.past for product, _ in run.mix}
    mix, books = mix_left(load).mix if load.past else load.demand.mix, load.demand.books
    last = setup_ms(plant, load.cell, {*load.demand.mix, *done})
    yield replace(load, setup_ms=last, reach=None, mix=_shares(mix))
    lots = (books.tied, *books.needs, *books.ahead) if books and last else ()
    for some in (total(*lots[:count]) for count in range(len(lots) - 1, 0, -1)):
        if some and (less := setup_ms(plant, load.cell, {*some, *done})) < last:
            own = {product: part for product, part in mix.items() if product in some}
            yield replace(load, setup_ms=(last := less), reach=units(some), mix=_shares(own or some))


def _shares(mix: Mapping[str | None, Fraction]) -> Mix:
    if not any(mix):
        return ()
    return tuple((product, Fraction(mix[product]) / sum(mix.values())) for product in sorted(mix, key=str))
