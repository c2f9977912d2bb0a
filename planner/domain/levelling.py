"""A levelled horizon."""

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


def with_levelling_gap(plan: Plan) -> Plan:
    """However good it is for its targets, other targets may leave less short."""
    return replace(plan, optimal=False, warnings=(*plan.warnings, Sentence("levelling_gap")))
