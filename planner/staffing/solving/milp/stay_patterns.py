"""Crew patterns that count people by the time for which they stay.

They are tighter than those by slot where people stay for different times, but too many with moves at breaks.
"""

from collections.abc import Sequence

import numpy as np

from planner.staffing.problem.clock import Span
from planner.staffing.problem.parts import Slot
from planner.staffing.problem.workload import Workload
from planner.staffing.solving.choices import Numbers
from planner.staffing.solving.milp.patterns import Patterns

Kind = tuple[tuple[Span, ...], int]
"""A kind of stay: its time, and the most people who can take it."""

# Far more than any rounding error.
_MARGIN, _MARGIN_PER_UNIT = 1e-6, 1e-11


def patterns_by_stay(
    load: Workload, slots: Sequence[Slot], kinds: Sequence[Kind], most: int
) -> Patterns | None:
    """The patterns in which every person counts, the smallest first. None if it would try over `most`."""
    covers, shortfall = slots_covered(slots, kinds), Output(load, slots).shortfall
    counts = np.zeros((1, len(kinds)), np.int16)
    short = shortfall(counts @ covers)
    for kind, (_, people) in sorted(enumerate(kinds), key=lambda one: -one[1][1]):
        # One more of this kind at a time, for each count that is still short.
        more, then = counts, short
        for _ in range(people):
            more = more[then > load.least_shortfall]
            more[:, kind] += 1
            fits = ((heads := more @ covers) <= len(load.ladder)).all(axis=1)
            if not fits.any():
                break
            if len(counts) + fits.sum() > most:
                return None
            more, then = more[fits], shortfall(heads[fits])
            counts, short = np.concatenate([counts, more]), np.append(short, then)
    for kind in range(len(kinds)):
        spare = counts[:, kind] > 0
        spare[spare] = shortfall(counts[spare] @ covers - covers[kind]) <= short[spare]
        counts, short = counts[~spare], short[~spare]
    order = np.lexsort((*-counts.T[::-1], counts.sum(axis=1)))
    return Patterns.of(counts[order].astype(int), short[order])


def slots_covered(slots: Sequence[Slot], kinds: Sequence[Kind]) -> Numbers:
    """A row for each kind. So counts of people times this are headcounts."""
    covers = [[any(a <= slot.begin < b for a, b in spans) for slot in slots] for spans, _ in kinds]
    return np.array(covers, int).reshape(len(kinds), len(slots))


class Output:
    """Of many rows of headcounts at once. Floats decide it only where they are clear of a whole unit."""

    def __init__(self, load: Workload, slots: Sequence[Slot]) -> None:
        self._load, self._slots = load, slots
        self._rates = [load.rates_at(slot.begin) for slot in slots]
        self._units_a_ms = np.array([[rate / load.scale for rate in own] for own in self._rates])
        self._net_ms = np.array([slot.net_ms for slot in slots], int)
        self._owed = [(load.owed, [True] * len(slots))]
        self._owed += (
            (owed, [slot.shift == shift for slot in slots]) for shift, owed in load.owed_in.items()
        )

    def shortfall(self, heads: Numbers) -> Numbers:
        capacity, tied_short = self.of(heads)
        return np.asarray(np.maximum(self._load.demand.units - capacity, tied_short))

    def of(self, heads: Numbers) -> tuple[Numbers, Numbers]:
        """The day's whole units, with those of the past, and what is short of the demand tied to shifts."""
        load, staffed_ms = self._load, self._net_ms * (heads > 0)
        making_ms = np.clip(staffed_ms.cumsum(axis=1) - load.setup_left, 0, staffed_ms)
        made = making_ms * self._units_a_ms[np.arange(len(self._slots)), heads] if self._slots else making_ms
        lacking = []
        for owed, counted in self._owed:
            left = owed / load.scale - made @ np.array(counted, bool)
            lacking.append(np.ceil(left).astype(int))
            margin = _MARGIN + _MARGIN_PER_UNIT * (abs(owed / load.scale) + np.abs(left))
            for row in np.flatnonzero(np.abs(left - np.round(left)) < margin):
                each = zip(making_ms[row].tolist(), self._rates, heads[row].tolist(), counted, strict=True)
                scaled = sum(ms * own[count] for ms, own, count, counts in each if counts)
                lacking[-1][row] = -((scaled - owed) // load.scale)
        tied_short = sum((np.maximum(0, own) for own in lacking[1:]), np.zeros(len(heads), int))
        return load.demand.units - lacking[0], tied_short
