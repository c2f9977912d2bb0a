"""The measures that cover a shortfall, what they cost, and what they leave short."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Literal, NamedTuple, get_args

from planner.domain.calendar import Stretch, horizon
from planner.domain.plan import Plan, Reason
from planner.domain.plant import Plant
from planner.domain.running import overtime_of
from planner.domain.working_time import Costs, cost_of
from planner.wording import joined, say

MeasureKind = Literal["overtime", "extra_shift", "temp"]
MEASURE_KINDS: tuple[MeasureKind, ...] = get_args(MeasureKind)
MEASURE_NAMES: Mapping[MeasureKind, str] = {
    "overtime": say("Overtime"),
    "extra_shift": say("Extra shifts"),
    "temp": say("Temps"),
}
OVERTIME_STEP = 15
"""In minutes."""


def rate_for(costs: Costs, kind: MeasureKind) -> Decimal | None:
    rate: Decimal | None = getattr(costs, f"{kind}_hour")
    return rate


@dataclass(frozen=True)
class Measure:
    """So many `people` work so many `minutes` more. Overtime comes on top of any that is entered.

    The `operators` of an extra shift are called in. Those of overtime are the crew that planning keeps on.
    An extra shift that `opens` a Saturday does so for its cell alone.
    """

    kind: MeasureKind
    date: date
    cell: str
    shift: str
    minutes: int
    people: int
    operators: tuple[str, ...] = ()
    opens: bool = False
    cost: Decimal = Decimal(0)


class StillShort(NamedTuple):
    date: date
    cell: str
    shortfall: int
    reason: Reason | None


@dataclass(frozen=True)
class Mix:
    """The cheapest measures of these `kinds`, with the figures that planning them gives.

    No choice among them leaves less than `shortfall_bound` short, by weight, or as little as the optimiser
    found for less than `cost_bound`. Where it is `narrowed`, that holds only of choices in which the cells
    and dates far from a shortfall keep their crews.
    """

    kinds: tuple[MeasureKind, ...]
    measures: tuple[Measure, ...]
    short: tuple[StillShort, ...]
    weighted_shortfall: int
    shortfall_bound: int = 0
    cost_bound: Decimal = Decimal(0)
    narrowed: bool = False

    @property
    def shortfall_after(self) -> int:
        return sum(one.shortfall for one in self.short)

    @property
    def cost(self) -> Decimal:
        return sum((one.cost for one in self.measures), Decimal(0))

    @property
    def gap(self) -> Decimal:
        """The share of its cost that a better choice could save at most."""
        return round(1 - min(self.cost_bound / self.cost, Decimal(1)), 4) if self.cost else Decimal(0)

    @property
    def optimal(self) -> bool:
        return self.weighted_shortfall <= self.shortfall_bound and not (self.gap or self.narrowed)

    @classmethod
    def of(
        cls, kinds: Sequence[MeasureKind], plant: Plant, measures: Sequence[Measure], plans: Sequence[Plan]
    ) -> "Mix":
        """`plant` has the measures, and the `plans` were made with it."""
        short = (StillShort(p.date, c.cell, c.shortfall, c.reason) for p in plans for c in p.cells)
        by_date = {plan.date: plan for plan in plans}
        return cls(
            tuple(kinds),
            tuple(_priced(plant, one, by_date[one.date]) for one in measures),
            tuple(one for one in short if one.shortfall),
            sum(plan.weighted_shortfall for plan in plans),
        )


@dataclass(frozen=True)
class Cover:
    """`best` may use every kind that has a rate, and each of `alone` only one."""

    first: date
    last: date
    currency: str | None
    shortfall_before: int
    best: Mix
    alone: Mapping[MeasureKind, Mix]
    warnings: tuple[str, ...] = ()
    applied: int | None = None
    """The number by which it is undone, once its best mix has been stored."""

    @property
    def dates(self) -> list[date]:
        return horizon(self.first, (self.last - self.first).days + 1)


def proof_in_words(mix: Mix) -> str:
    narrowed = say(
        "The plant allows too many crews to try them all, so only the cells that are short and those that "
        "feed them were given other crews. What follows holds of those choices."
    )
    return joined(" ", [*[narrowed] * mix.narrowed, _proof(mix)])


def _proof(mix: Mix) -> str:
    if mix.weighted_shortfall <= mix.shortfall_bound and not mix.gap:
        return say("No choice leaves less short, and none that leaves as little costs less.")
    if mix.weighted_shortfall > mix.shortfall_bound:
        return say(
            "It is not proven that no choice leaves less short: by weight, {found:n} units stay short, "
            "and at least {least:n} must. A longer time limit searches on.",
            found=mix.weighted_shortfall,
            least=mix.shortfall_bound,
        )
    return say(
        "No choice leaves less short. One that leaves as little could cost up to {gap:n} % less.",
        gap=round(100 * mix.gap, 2).normalize() + 0,
    )


def _priced(plant: Plant, measure: Measure, plan: Plan) -> Measure:
    rate = rate_for(plant.on(measure.date).costs, measure.kind) or Decimal(0)
    runs = [run for one in plan.cells if one.cell == measure.cell for run in one.runs]
    if measure.kind == "overtime":
        stays = list(_stays(plant, measure, plan))
        named = tuple(dict.fromkeys(code for code, _ in stays if code))
        crew = len(named) or max((run.own_operators for run in runs[-1:]), default=0) * bool(stays)
        return replace(measure, people=crew, operators=named, cost=cost_of(sum(ms for _, ms in stays), rate))
    if measure.kind == "extra_shift" and not measure.operators:
        crews = (run.own_operators for run in runs if run.shift == measure.shift)
        measure = replace(measure, people=max(crews, default=0))
    return replace(measure, cost=cost_of(60_000 * measure.minutes * measure.people, rate))


def _stays(plant: Plant, measure: Measure, plan: Plan) -> Iterator[tuple[str | None, int]]:
    """Who works how many milliseconds of the overtime that a measure adds."""
    if (whole := overtime_of(plant, plan.date).get((measure.cell, measure.shift))) is None:
        return
    before = plant.overtime_minutes[measure.cell, plan.date, measure.shift] - measure.minutes
    added = Stretch(whole.start + timedelta(minutes=before), whole.end)
    for run in (run for one in plan.cells if one.cell == measure.cell for run in one.runs):
        if part := added.within(Stretch(run.start, run.end)):
            own = (one for one in run.assignments if not one.sharing or one.sharing.at_home)
            yield from ((one.operator, part.net_ms) for one in own)
