"""Planning one date: the one function that a caller needs."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from time import monotonic
from typing import Any

from planner.domain.balance import Ladders
from planner.domain.demand import Demand
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.staffing.budget import Budget, Share
from planner.staffing.checker import BreachError, check_plan
from planner.staffing.problem.parts import DayInput
from planner.staffing.problem.preparation import prepare_day
from planner.staffing.result.assembly import assemble
from planner.staffing.solving.objectives import OBJECTIVES, SHORTFALL, through
from planner.staffing.solving.strategy import optimise, short_by_pins

_ALLOCATIONS = 100_000
_PULSE_S = 0.25


@contextmanager
def _collecting_rarely() -> Iterator[None]:
    """A model is a great many small objects that all stay alive, and scanning them took a fifth of the time.

    Of several threads, the one that raised the threshold puts it back.
    """
    usual = gc.get_threshold()
    raising = 0 < usual[0] < _ALLOCATIONS
    if raising:
        gc.set_threshold(_ALLOCATIONS, *usual[1:])
    try:
        yield
    finally:
        if raising:
            gc.set_threshold(*usual)


class _Pulse:
    """Passes progress on, and repeats the last now and then."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._last, self._at = progress, ("", 0, 1), monotonic()

    def __call__(self, task: str, done: int, total: int) -> None:
        self._last, self._at = (task, done, total), monotonic()
        self._progress(task, done, total)

    def repeat(self) -> None:
        if monotonic() - self._at > _PULSE_S:
            self(*self._last)


@_collecting_rarely()
def plan_day(
    plant: Plant,
    demand: Demand,
    *,
    ladders: Mapping[str, Ladders] | None = None,
    pins: Sequence[Pin] = (),
    published: Plan | None = None,
    time_limit_s: float = 30,
    progress: Progress = silent,
    shortfall_only: bool = False,
    replan_from: datetime | None = None,
) -> Plan:
    """The best plan, or the best found in the time. Either way it has passed the checker.

    `ladders` are by cell, for the day's mix; those not given are computed. With `shortfall_only` the
    search stops after the first objective, which is all that a trial needs, and `optimal` is about that one.
    With `replan_from`, the `published` plan is kept up to that moment. `progress` is called several times a
    second, and stops the planning by raising.
    """
    progress = _Pulse(progress)
    budget = replace(Budget.of(time_limit_s), pulse=progress.repeat)
    day = prepare_day(plant, DayInput(demand, ladders, pins, published, replan_from))
    own = budget.share(Share.BESIDE_PINS if any(part.pins for part in day.parts) else Share.ALL)
    solution = optimise(day, own, through(SHORTFALL) if shortfall_only else OBJECTIVES, progress)
    plan = assemble(day, solution, short_by_pins(solution, budget))
    if breaches := check_plan(plant, demand, plan, pins, published):
        raise BreachError(breaches)
    return plan


def plan_input(plant: Plant, given: DayInput, **options: Any) -> Plan:
    """`plan_day`, for a caller that holds a date's input as one."""
    return plan_day(plant, **vars(given), **options)
