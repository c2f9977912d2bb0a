"""Shares the time limit among the plant's parts: whole shifts, cover, moves at breaks, shared routes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from planner.domain.progress import Progress, silent
from planner.domain.turns import tally
from planner.staffing.budget import TURNS_S, Budget, Share
from planner.staffing.problem.pace import Pace
from planner.staffing.problem.parts import Allocation, Day
from planner.staffing.problem.tours import Freedom
from planner.staffing.solving.fairness import Named, fair_turns
from planner.staffing.solving.objectives import OPERATORS, SHORTFALL, TRANSFERS, Objective, through
from planner.staffing.solving.part_shifts import fill_part_shifts
from planner.staffing.solving.score import Paces, broken_pins, cell_shortfall, crews_of
from planner.staffing.solving.search import Search
from planner.staffing.solving.windows import improve_in_windows
from planner.wording import say

_MANY_PARTS = 50
FEW_CELLS = 4
"""Up to this size a part has every freedom. A larger one has it only where people are lacking."""


@dataclass(frozen=True)
class Solution:
    """`searches` follow the day's parts. `proven` is for the objectives that were asked for."""

    searches: tuple[Search, ...]
    paces: Paces
    allocation: Allocation
    named: Named
    proven: bool
    whole_shift_operators: int
    operators_bound: int | None


def optimise(day: Day, budget: Budget, goals: Sequence[Objective], progress: Progress = silent) -> Solution:
    paces = {code: Pace(load, budget) for code, load in day.workloads.items()}
    searches = [Search(part, paces) for part in day.parts]
    movers = [
        s
        for s in searches
        if day.plant.move_at_breaks and any(w.clock.breaks for w in s.part.workloads.values())
    ]
    sharers = [search for search in searches if any(group.shares for group in search.part.groups)]
    own = budget.share(Share.WHOLE_SHIFTS if movers or sharers else Share.ALL)
    uneven = [search for search in searches if day.plant.operators and not search.part.plain]
    large = [search for search in uneven if len(search.part.workloads) > FEW_CELLS]
    ties = budget.share(Share.TIES_OF_A_LARGE_DAY).within(own)
    for search in (search for search in uneven if search not in large):
        search.widen(Freedom(open=frozenset(search.part.workloads)))
    _share(
        [s for s in searches if s not in large],
        own.split(len(searches) - len(large), len(searches)),
        goals,
        say("Staffing whole shifts"),
        progress,
    )
    if large:
        _cover_gaps(large, own, progress)
        _share(
            large,
            own.share(Share.PROVING_WHOLE_SHIFTS),
            [g for g in goals if g in through(OPERATORS)],
            say("Staffing whole shifts"),
            progress,
        )
        _share(large, ties, goals, say("Sending people home"), progress)
    whole_shift_operators = sum(search.score[OPERATORS] for search in searches)
    for search in movers:
        search.widen(replace(search.tours.freedom, breaks=True))
    if movers:
        own = budget.share(Share.MOVES_BEFORE_SHARING if sharers else Share.ALL)
        _share(searches, own, goals, say("Sharing people at breaks"), progress)
    if sharers:
        _share_routes(searches, sharers, budget, goals, progress)

    allocation: Allocation = {}
    named: Named = {}
    turns = tally(day.given.history, day.demand.date)
    has_temps = any(one.temp for one in day.plant.operators)
    for_turns = replace(budget, deadline=Budget.of(TURNS_S).deadline)
    for search in searches:
        allocation |= (filled := fill_part_shifts(search.part, paces, search.best))
        if (turns.routes or has_temps) and TRANSFERS in goals and not for_turns.spent:
            named |= fair_turns(search.part, paces, search.tours, filled, turns, for_turns)
    exact = all(search.exact for search in searches)
    bounds = [search.bound(OPERATORS) for search in searches if search.score[OPERATORS]]
    return Solution(
        tuple(searches),
        paces,
        allocation,
        named,
        exact and all(search.proven >= len(goals) for search in searches),
        whole_shift_operators,
        sum(bounds) if exact and all(bounds) else None,
    )


def _cover_gaps(searches: Sequence[Search], budget: Budget, progress: Progress) -> None:
    """Opens the cells that lack people, and then keeps just the changes that the least shortfall used."""
    goals = through(SHORTFALL)
    _share(searches, budget.share(Share.FINDING_GAPS), goals, say("Finding the gaps"), progress)
    gaps = {search: cells for search in searches if (cells := _cells_with_gaps(search))}
    for search, cells in gaps.items():
        search.widen(Freedom(open=cells))
    _share(list(gaps), budget.share(Share.COVERING_GAPS), goals, say("Covering the gaps"), progress)
    for search, cells in gaps.items():
        used = frozenset(
            (stay.cell, point) for _, tour in search.best for stay in tour.stays for point in stay[1:3]
        )
        search.narrow(Freedom(open=cells, only_at=used))


def _share_routes(
    searches: Sequence[Search],
    sharers: Sequence[Search],
    budget: Budget,
    goals: Sequence[Objective],
    progress: Progress,
) -> None:
    """With several shifts nearly any crew could share a route, so those near the present size go first."""
    wide = [s for s in sharers if any(len(load.shifts) > 1 for load in s.part.workloads.values())]
    for search in wide:
        crews = (pair for own in crews_of(search.part, search.best).values() for pair in own)
        sizes = frozenset((slot.cell, slot.shift, len(crew) - n) for slot, crew in crews for n in (0, 1))
        search.widen(replace(search.tours.freedom, shared=True, only_beside=sizes))
    if wide:
        _share(wide, budget.share(Share.LIKELY_SHARED_ROUTES), goals, say("Sharing routes"), progress)
    for search in sharers:
        search.widen(replace(search.tours.freedom, shared=True, only_beside=None))
    _share(searches, budget, goals, say("Sharing routes"), progress)


def _cells_with_gaps(search: Search) -> frozenset[str]:
    """Those that are short of people, or whose pins do not hold."""
    part, crews = search.part, crews_of(search.part, search.best)
    loads = part.workloads.items()
    short = {
        c for c, load in loads if cell_shortfall(load, search.paces[c], crews[c]) != load.least_shortfall
    }
    return frozenset(short).union(pin.cell for pin in part.pins if broken_pins(part, search.best, crews))


def _share(
    searches: Sequence[Search], budget: Budget, goals: Sequence[Objective], task: str, progress: Progress
) -> None:
    """Small parts go first and leave their time to the large."""
    total = len(searches) * len(goals)

    def report() -> None:
        progress(task, sum(min(search.proven, len(goals)) for search in searches), total)

    def prove(search: Search, own: Budget, goals: Sequence[Objective]) -> None:
        search.prove(own, goals, report if len(searches) < _MANY_PARTS else None)

    # What cannot be proven in time is improved in windows; what they leave goes to another try at proof.
    first = (
        Share.PROVING_MOVES
        if any(search.tours.freedom.breaks for search in searches)
        else Share.PROVING_WHOLE_SHIFTS
    )
    steps: tuple[Callable[[Search, Budget, Sequence[Objective]], None], ...] = (prove, improve_in_windows) * 2
    for step, share in zip(steps, (first, Share.ALL, Share.PROVING_AGAIN, Share.ALL), strict=True):
        own = budget.share(share)
        waiting = sorted((s for s in searches if s.proven < len(goals)), key=lambda s: len(s.part.workloads))
        cells = sum(len(search.part.workloads) for search in waiting)
        for search in waiting:
            step(search, own.split(len(search.part.workloads), cells, generous=True), goals)
            cells -= len(search.part.workloads)
            # Whatever the time: a plan that is cut short must not send half the plant next door.
            if TRANSFERS in goals and search.proven < len(goals):
                search.send_home()
        report()
    progress(task, total, total)


def short_by_pins(solution: Solution, budget: Budget) -> set[str]:
    """The cells that would be less short without the pins, found by planning without them."""
    cells = set()
    for pinned in solution.searches:
        part = pinned.part
        if not part.pins or pinned.score[SHORTFALL] == part.least_shortfall:
            continue
        free = pinned.within(replace(part, pins=()), pinned.best)
        free.prove(budget, through(SHORTFALL))
        if free.score[SHORTFALL] < pinned.score[SHORTFALL]:
            now, then = crews_of(part, pinned.best), crews_of(part, free.best)
            for cell, load in part.workloads.items():
                shorts = [
                    cell_shortfall(load, solution.paces[cell], crews[cell]) or 0 for crews in (now, then)
                ]
                if shorts[1] < shorts[0]:
                    cells.add(cell)
    return cells
