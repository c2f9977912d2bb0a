"""A horizon once its dates have been planned: the plans, their figures, and the aims that they meet."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from planner.domain.components.feeding import FedBooks
from planner.domain.demand import Demand
from planner.domain.levelling import Figures, HorizonScore
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.running import spells
from planner.domain.safety_stock import safety_of
from planner.domain.stock import Position
from planner.staffing.levelling.components.chain import aims_met
from planner.staffing.levelling.components.requirements import History, ProductAim

Key = tuple[str, date]
"""A cell on a date."""


class Aim(NamedTuple):
    """What levelling has a cell make on a date, and the stock with which it has it end.

    A cell that is linked by components has aims for its `products` instead, and the `capacity` of its crew.
    """

    made: int
    stock: int
    products: Mapping[str | None, ProductAim] | None = None
    capacity: int | None = None
    as_published: bool = False
    """Whether it makes its published target though its stock would allow less."""

    @property
    def only_stock(self) -> "Aim":
        """It leaves to the day planner who is short."""
        products = self.products and {code: own._replace(short=0) for code, own in self.products.items()}
        return Aim(0, self.stock, products)


@dataclass(frozen=True)
class Rolled:
    """`positions` are those at the start of each date, and after the last.

    `history` has the stock of components. `could` has what linked cells made whose crews missed their aims.
    """

    demands: tuple[Demand, ...]
    plans: tuple[Plan, ...]
    positions: tuple[Mapping[str, Position], ...]
    figures: Figures
    below_safety: int
    history: History
    could: Mapping[Key, int]

    @property
    def score(self) -> HorizonScore:
        return HorizonScore.of(self.figures, self.below_safety)

    @property
    def made_in_vain(self) -> bool:
        """Whether components were made for a date on which their parents then did not take them."""
        taken = defaultdict(list)
        for day, past in self.history.items():
            for source, count in past.taken.items():
                taken[source.cell, source.product].append((source.made_by, day, count))
        return any(
            count > sum(n for made_by, day, n in taken[code, product or ""] if made_by <= demand.date < day)
            for demand in self.demands
            for code, one in demand.cells.items()
            if isinstance(one.books, FedBooks)
            for product, count in one.books.feeding.waiting.items()
            if product in one.mix
        )

    @property
    def if_unmet(self) -> dict[Key, Aim]:
        """What it really makes and keeps, if some date aimed to build further ahead than its crews could."""
        cells = {(one.cell, plan.date): one for plan in self.plans for one in plan.cells}
        unmet = any(one.made < one.target and not one.shortfall for one in cells.values())
        return self.as_aims() if unmet else {}

    def as_aims(self, *, keeping: bool = True) -> dict[Key, Aim]:
        """What it makes. Unless they are `keeping` it, linked cells make no stock beyond their lead times."""
        cells = {(one.cell, plan.date): one for plan in self.plans for one in plan.cells}
        aims = {key: Aim(one.made, one.stock) for key, one in cells.items()}
        for demand in self.demands:
            for code, one in demand.cells.items():
                if isinstance(one.books, FedBooks):
                    key, met = (code, demand.date), aims_met(one.books)
                    met = met if keeping else {product: own._replace(ahead=0) for product, own in met.items()}
                    aims[key] = aims[key]._replace(products=met, capacity=cells[key].capacity)
        return aims


def published_targets(plant: Plant, published: Iterable[Plan]) -> dict[Key, int]:
    """Of the cells that build ahead or keep safety stock. Any other has no target to choose."""
    return {
        (one.cell, plan.date): one.target
        for plan in published
        for one in plan.cells
        if (cell := plant.on(plan.date).cell_by_code.get(one.cell))
        and (cell.build_ahead_days or safety_of(plant.on(plan.date), cell))
    }


def figures_of(plant: Plant, plans: Sequence[Plan], published: Mapping[Key, int]) -> Figures:
    targets = {(one.cell, plan.date): one.target for plan in plans for one in plan.cells}
    sizes: dict[str, list[int]] = defaultdict(list)
    for plan in plans:
        then = plant.on(plan.date)
        for one in (
            one for one in plan.cells if one.runs or spells(then, then.cell_by_code[one.cell], plan.date)
        ):
            peaks = {run.shift: run.operators for run in sorted(one.runs, key=lambda run: run.operators)}
            sizes[one.cell].append(sum(peaks.values()))
    return Figures(
        sum(plan.weighted_shortfall for plan in plans),
        sum(abs(targets.get(key, target) - target) for key, target in published.items()),
        max((plan.operators for plan in plans), default=0),
        sum(plan.operators for plan in plans),
        sum(a != b for own in sizes.values() for a, b in pairwise(own)),
        sum(one.stock for plan in plans for one in plan.cells),
    )
