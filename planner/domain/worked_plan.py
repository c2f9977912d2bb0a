"""What the floor has worked to on a date under way, over all the plans that were published for it.

A replan's past leaves out whoever was thought to be away. If that was a mistake, only the plan before it
still knows what they did.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import reduce
from typing import NamedTuple

from planner.domain.plan import CellPlan, Plan, Run

UNDONE_WITHIN = timedelta(minutes=15)
"""A plan whose change is undone as soon as this is taken never to have been worked."""


class Published(NamedTuple):
    """`input_digest` is None for a plan of an earlier release."""

    plan: Plan
    input_digest: str | None


def worked_to(published: Sequence[Published], input_digest: str, moment: datetime) -> Plan:
    """For a replan from `moment`. The plans are in order, each replanned from the one before it."""
    kept: list[Published] = []
    for one in published:
        kept = [*_less_undone(kept, one.input_digest, one.plan.replanned_from or moment), one]
    return reduce(_taken_over, (one.plan for one in _less_undone(kept, input_digest, moment)))


def is_undone(published: Sequence[Published], input_digest: str, moment: datetime) -> bool:
    return len(_less_undone(published, input_digest, moment)) < len(published)


def _less_undone(
    plans: Sequence[Published], input_digest: str | None, moment: datetime
) -> Sequence[Published]:
    """Up to the last one that was made from this input, if those after it have only just begun."""
    same = [place for place, one in enumerate(plans) if input_digest and one.input_digest == input_digest]
    later = plans[same[-1] + 1 :] if same else ()
    recent = all(moment - (one.plan.replanned_from or moment) <= UNDONE_WITHIN for one in later)
    return plans[: len(plans) - len(later)] if recent else plans


def _taken_over(earlier: Plan, later: Plan) -> Plan:
    """The later plan, with the earlier one's runs up to its moment. New stations make those useless."""
    moment, before = later.replanned_from, {cell.cell: cell for cell in earlier.cells}
    if moment is None or any(before.get(one.cell, one).line.order != one.line.order for one in later.cells):
        return later
    cells = (
        replace(one, runs=tuple(_joined(before.get(one.cell, one).runs, one.runs, moment)))
        for one in later.cells
    )
    moves = (
        *(one for one in earlier.transfers if one.at < moment),
        *(one for one in later.transfers if one.at >= moment),
    )
    return replace(later, cells=tuple(cells), transfers=moves)


def _joined(earlier: Sequence[Run], later: Sequence[Run], moment: datetime) -> Iterator[Run]:
    """Each set-up is there once. A run that is cut keeps its `net_ms`, which a replan works out again."""
    past = [replace(run, end=min(run.end, moment)) for run in earlier if run.start < moment]
    if _crews(past) == _crews(replace(run, end=min(run.end, moment)) for run in later if run.start < moment):
        yield from later
        return
    yield from past
    owed_ms = -sum(run.setup_ms for run in past)
    for run in later:
        owed_ms += run.setup_ms
        if run.end > moment:
            yield replace(run, start=max(run.start, moment), setup_ms=max(0, owed_ms))
            owed_ms = min(0, owed_ms)


def _crews(runs: Iterable[Run]) -> list[Run]:
    return [replace(run, net_ms=0) for run in runs]


def from_moment(plan: Plan, moment: datetime) -> Plan:
    """With only what is left of its runs, to see who would have to move."""

    def left(cell: CellPlan) -> CellPlan:
        runs = (replace(run, start=max(run.start, moment)) for run in cell.runs if run.end > moment)
        return replace(cell, runs=tuple(runs))

    return replace(plan, cells=tuple(map(left, plan.cells)))
