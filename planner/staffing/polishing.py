"""Improves an allocation that is too hard to prove, by solving small pieces of it exactly."""

from collections.abc import Iterator, Sequence
from time import monotonic

from planner.staffing.problem import Part
from planner.staffing.search import CHANGES, FEW_NODES, TRANSFERS, Search
from planner.staffing.window import Window, cells_around

_WINDOW_CELLS = (3, 6, 10, 16)
_SHARE_FOR_AN_OBJECTIVE = 0.6
_SHARE_FOR_A_WINDOW = 0.25


def polish(search: Search, deadline: float, stages: int) -> None:
    """Takes the unproven objectives in turn, and leaves time for the later ones."""
    for stage in range(search.proven, stages):
        if (now := monotonic()) >= deadline:
            return
        if search.score[stage] <= search.bound(stage):
            continue
        until = deadline if stage == stages - 1 else now + _SHARE_FOR_AN_OBJECTIVE * (deadline - now)
        if stage >= CHANGES:
            # A solve for an earlier objective leaves people wherever it happened to put them.
            search.send_home()
            search.reseat(search.best, [stage], deadline)
        for cells, shift in _windows(search.part):
            if (now := monotonic()) >= until or search.score[stage] <= search.bound(stage):
                break
            window = Window(search.part, search.best, cells, shift)
            small = search.within(window.part, window.start)
            allowed = _SHARE_FOR_A_WINDOW * (deadline - now)
            small.improve(stage, min(until, now + allowed), FEW_NODES)
            if small.best is not window.start:
                if stage < CHANGES and stages > TRANSFERS and small.moves:
                    # Now, while the piece is small: the later objectives may never get their turn.
                    small.reseat(small.best, [CHANGES, TRANSFERS], monotonic() + allowed)
                search.offer(window.merged(small.best))


def _windows(part: Part) -> Iterator[tuple[Sequence[str], str | None]]:
    """Sweeps of ever larger windows. A shift on its own is much easier than the whole day, so comes first."""
    shifts = list(dict.fromkeys(group.shift for group in part.groups))
    for size in _WINDOW_CELLS:
        covers_all = size >= len(part.workloads)
        for shift in shifts if len(shifts) > 1 or not covers_all else ():
            yield from ((cells, shift) for cells in _sweep(part, size, backwards=False))
        # Backwards, so that the seams fall elsewhere.
        day_size = max(2, size // max(1, len(shifts)))
        if day_size < len(part.workloads):
            yield from ((cells, None) for cells in _sweep(part, day_size, backwards=True))
        if covers_all:
            return


def _sweep(part: Part, size: int, backwards: bool) -> Iterator[Sequence[str]]:
    covered: set[str] = set()
    for centre in reversed(list(part.workloads)) if backwards else part.workloads:
        if centre not in covered:
            cells = cells_around(part, centre, size)
            covered.update(cells)
            yield cells
