"""Shares the time limit among the parts of the plant: whole shifts first, then moves at breaks."""

from collections.abc import Sequence
from dataclasses import dataclass
from time import monotonic

from planner.domain.progress import Progress, silent
from planner.staffing.pace import Pace
from planner.staffing.polishing import polish
from planner.staffing.problem import Allocation, Day
from planner.staffing.score import Paces
from planner.staffing.search import OPERATORS, STAGES, Search
from planner.staffing.tidying import fill_part_shifts

_WHOLE_SHIFT_SHARE = 0.5
_MANY_PARTS = 50
# Most parts need far less than their share of the time, so each may overdraw it.
_LEEWAY = 1.5


@dataclass(frozen=True)
class Solution:
    """`searches` follow the day's parts. `proven` is for the objectives that were asked for."""

    searches: tuple[Search, ...]
    paces: Paces
    allocation: Allocation
    proven: bool
    whole_shift_operators: int
    operators_bound: int | None


def optimise(day: Day, deadline: float, stages: int = STAGES, progress: Progress = silent) -> Solution:
    paces = {code: Pace(load, deadline) for code, load in day.workloads.items()}
    searches = [Search(part, paces) for part in day.parts]
    movers = [search for search in searches if search.part.has_breaks]
    now = monotonic()
    first = now + _WHOLE_SHIFT_SHARE * (deadline - now) if movers else deadline
    _share(searches, first, stages, "Staffing whole shifts", progress)
    whole_shift_operators = sum(search.score.operators for search in searches)
    for search in movers:
        search.allow_moves()
    if movers:
        _share(searches, deadline, stages, "Sharing people at breaks", progress)

    allocation: Allocation = {}
    for search in searches:
        allocation |= fill_part_shifts(search.part, paces, search.best) if search.moves else search.best
    exact = all(search.exact for search in searches)
    bounds = [search.bound(OPERATORS) for search in searches if search.score.operators]
    return Solution(
        tuple(searches),
        paces,
        allocation,
        exact and all(search.proven >= stages for search in searches),
        whole_shift_operators,
        sum(bounds) if exact and all(bounds) else None,
    )


def _share(searches: Sequence[Search], deadline: float, stages: int, task: str, progress: Progress) -> None:
    """Small parts go first and leave their time to the large."""
    total = len(searches) * stages

    def report() -> None:
        progress(task, sum(min(search.proven, stages) for search in searches), total)

    def prove(search: Search, until: float) -> None:
        search.prove(until, stages, report if len(searches) < _MANY_PARTS else None)

    def mend(search: Search, until: float) -> None:
        polish(search, until, stages)

    # What cannot be proven in time is polished; what polishing leaves over goes to another try at proof.
    # Whole shifts are nearly always proven, so they get longer for it.
    first = 0.5 if any(search.moves for search in searches) else 0.75
    for step, share in ((prove, first), (mend, 1), (prove, 0.7), (mend, 1)):
        until = monotonic() + share * (deadline - monotonic())
        waiting = sorted((s for s in searches if s.proven < stages), key=lambda s: len(s.part.workloads))
        cells = sum(len(search.part.workloads) for search in waiting)
        for search in waiting:
            now, own = monotonic(), len(search.part.workloads)
            step(search, now + (until - now) * min(1, _LEEWAY * own / cells))
            cells -= own
            # Whatever the time: a plan that is cut short must not send half the plant next door.
            if stages == STAGES and search.proven < stages:
                search.send_home()
        report()
    progress(task, total, total)
