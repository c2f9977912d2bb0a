"""A levelled horizon."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from planner.domain.demand import Demand
from planner.domain.plan import Plan
from planner.wording import Sentence


class Figures(NamedTuple):
    """The objectives of a horizon in their order, so that the lesser is the better."""

    weighted_shortfall: int
    off_published: int
    """The units by which published dates' targets have changed."""
    peak_operators: int
    operator_shifts: int
    crew_changes: int
    stock: int
    """Summed over the ends of the dates."""

    def may_be_less_short(self, bounds: "Figures | None") -> bool:
        """Whether the search for targets left a gap in shortfall. No plan of the horizon is then proven."""
        return bounds is not None and self.weighted_shortfall > bounds.weighted_shortfall


class HorizonScore(NamedTuple):
    """`Figures` with the safety stock at its rank.

    That is the units lacking, summed over the working days.
    """

    weighted_shortfall: int = 0
    off_published: int = 0
    below_safety: int = 0
    peak_operators: int = 0
    operator_shifts: int = 0
    crew_changes: int = 0
    stock: int = 0

    @classmethod
    def of(cls, figures: Figures, below_safety: int) -> "HorizonScore":
        return cls(below_safety=below_safety, **figures._asdict())

    @property
    def figures(self) -> Figures:
        return Figures(*(getattr(self, name) for name in Figures._fields))

    @property
    def down_to_people(self) -> tuple[int, ...]:
        return self[: self._fields.index("crew_changes")]


@dataclass(frozen=True)
class Levelling:
    """`demands` are what `plans` staff, date by date. `figures` are of those plans.

    `bounds` are those of the stage's own model, in which people stay in one cell. Each holds for the values
    found for the objectives before it. They are None where there was nothing to choose.
    """

    demands: tuple[Demand, ...]
    plans: tuple[Plan, ...]
    figures: Figures
    day_by_day: Figures
    bounds: Figures | None
    below_safety: int = 0
    solver_died: bool = False
    searched: bool = True
    """False where the known targets have taken a small change in."""


def with_levelling_gap(plan: Plan) -> Plan:
    """However good it is for its targets, other targets may leave less short."""
    return replace(plan, optimal=False, warnings=under_a_levelling_gap(plan.warnings))


def under_a_levelling_gap(warnings: Iterable[str]) -> tuple[str, ...]:
    """Without those that call the shortfall proven."""
    proofs = Sentence("stalled"), Sentence("near_the_bound")
    return (*(one for one in warnings if one not in proofs), Sentence("levelling_gap"))
