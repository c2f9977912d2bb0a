"""Routes through two neighbouring cells: the terms on which one person could work both.

For given crews and parts a trip there is one shortest trip, so few terms are worth trying. They are listed
for crews that know every station, and for any other crew once it has been found too slow for those.
"""

from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import floor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.domain.roster import Neighbours
from planner.staffing.problem.pace import ANY_CYCLE_MS, CrewSkills, End, Pace
from planner.staffing.problem.parts import Allocation, Group, Part, Side, Tour
from planner.staffing.problem.workload import Workload

# Each objective and each window asks for the same terms again.
_REMEMBERED = 4096


class _Choice(NamedTuple):
    """A cell's other people, the end routes that they leave, and the cycles between which one is of use."""

    others: int
    ends: tuple[End, ...]
    useful_ms: int
    enough_ms: int


class Sharing:
    """`slack` is how far the weighted shortfall may lie above the least. `slow` has those crews, by cell.

    With a `kept` allocation only its own routes are offered, beside about as many people as they have there.
    """

    def __init__(
        self,
        part: Part,
        paces: Mapping[str, Pace],
        slow: Mapping[str, Collection[CrewSkills]],
        slack: int | None,
        kept: Allocation | None = None,
    ) -> None:
        self._part, self._paces, self._slow, self._slack = part, paces, slow, slack
        self._only = None
        if kept is not None:
            self._only = {
                (stay.cell, frozenset(tour.cells), group.shift): stay.side.others
                for group, tour in kept
                for stay in tour.stays
                if stay.side
            }

    def tours(self, group: Group, link: Neighbours) -> Iterator[Tour]:
        """Only where both cells gain, unless a pin, a skill or the published plan could call for it."""
        (other,) = set(link.cells) - {group.home}
        kept = group.started or group.published == group.sharing(other).stays
        pinned = any(pin.cell in link.cells for pin in self._part.pins)
        choices = [
            list(
                self._choices(
                    group,
                    cell,
                    self._crews(group, link, cell, kept),
                    kept or pinned or cell in self._part.partly_skilled,
                )
            )
            for cell in (group.home, other)
        ]
        terms = (sides for one, two in product(*choices) for sides in _unbeaten(one, two, link))
        yield from (group.sharing(other, sides) for sides in dict.fromkeys(terms))

    def _crews(self, group: Group, link: Neighbours, cell: str, as_published: bool) -> list[CrewSkills]:
        """The others who could work in the cell."""
        load = self._part.workloads[cell]
        sizes: Collection[int] = range(len(load.ladder))
        if (fixed := self._part.fixed_heads.get(cell)) is not None:
            sizes = {heads - 1 for slot, heads in fixed if slot.shift == group.shift}
        elif self._only is not None and not as_published:
            others = self._only.get((cell, frozenset(link.cells), group.shift))
            sizes = () if others is None else (others - 1, others, others + 1)
        standard = [(load.full_skill,) * count for count in range(len(load.ladder))]
        return [crew for crew in dict.fromkeys([*standard, *self._slow.get(cell, ())]) if len(crew) in sizes]

    def _choices(
        self, group: Group, cell: str, crews: list[CrewSkills], all_of_them: bool
    ) -> Iterator[_Choice]:
        load = self._part.workloads[cell]
        worst = None if self._slack is None else load.least_shortfall + self._slack // load.cell.priority
        slowest_ms, enough_ms = _slowest_ms(load, group.shift, worst), _enough_ms(load, group.shift)
        for others in crews:
            alone_ms = load.ladder[len(others) - 1].cycle_ms if others and not all_of_them else ANY_CYCLE_MS
            useful_ms = min(slowest_ms, alone_ms - 1)
            if alone_ms > enough_ms and load.ladder[len(others)].cycle_ms <= useful_ms:
                ends = self._paces[cell].ends(group.skill(cell), others, useful_ms)
                yield from [_Choice(len(others), tuple(ends), useful_ms, enough_ms)] * bool(ends)


def _slowest_ms(load: Workload, shift: str, worst: int | None) -> int:
    """With a longer cycle in this shift the cell is more than `worst` short, whatever the other shifts do."""
    if worst is None:
        return ANY_CYCLE_MS
    others = sum(net_ms for code, net_ms in load.shifts.items() if code != shift) * load.rates[-1]
    wanted = max(load.owed - others, load.owed_in.get(shift, 0)) - worst * load.scale
    return _cycle_for(load, load.shifts[shift], wanted)


def _enough_ms(load: Workload, shift: str) -> int:
    """At this cycle the shift alone makes all that is owed, so no shorter one is any better."""
    wanted = max(load.owed, load.owed_in.get(shift, 0))
    return min(ANY_CYCLE_MS - 1, _cycle_for(load, load.shifts[shift] - load.setup_left, wanted))


def _cycle_for(load: Workload, net_ms: int, scaled_units: int) -> int:
    if scaled_units <= 0:
        return ANY_CYCLE_MS
    return min(ANY_CYCLE_MS, floor(net_ms * load.efficiency / Fraction(scaled_units, load.scale)))


@lru_cache(maxsize=_REMEMBERED)
def _unbeaten(one: _Choice, two: _Choice, link: Neighbours) -> list[tuple[Side, Side]]:
    """Of terms that are as good for both cells, those with the fewest parts waiting."""
    found = []
    for a, b, trip_ms, first, second in _shortest_trips(one.ends, two.ends, link):
        cycles = -(-trip_ms // a), -(-trip_ms // b)
        if cycles[0] <= one.useful_ms and cycles[1] <= two.useful_ms:
            cycles = max(cycles[0], one.enough_ms), max(cycles[1], two.enough_ms)
            found.append((cycles, max(a, b), trip_ms, first.left, a, second.left, b))
    fastest, kept = ANY_CYCLE_MS, []
    for (_, cycle_ms), _, trip_ms, left, a, other_left, b in sorted(found):
        if cycle_ms < fastest:
            fastest = cycle_ms
            kept.append((Side(left, one.others, a, trip_ms), Side(other_left, two.others, b, trip_ms)))
    return kept


def _shortest_trips(
    ones: tuple[End, ...], twos: tuple[End, ...], link: Neighbours
) -> Iterator[tuple[int, int, int, End, End]]:
    """For each a and b parts a trip. It must take in both stints and walks, and wait for the others."""
    (stints, rests), (other_stints, other_rests) = _times(ones, link.batch), _times(twos, link.batch)
    both = stints[:, None, :, None] + other_stints[None, :, None, :] + 2 * (link.walk_ms or 0)
    waiting = np.maximum(rests[:, None, :, None], other_rests[None, :, None, :])
    trips = np.maximum(both, waiting).reshape(link.batch**2, -1)
    parts = product(range(1, link.batch + 1), repeat=2)
    for (a, b), trip_ms, pair in zip(
        parts, trips.min(axis=1).tolist(), trips.argmin(axis=1).tolist(), strict=True
    ):
        yield a, b, trip_ms, ones[pair // len(twos)], twos[pair % len(twos)]


@lru_cache(maxsize=_REMEMBERED)
def _times(ends: tuple[End, ...], batch: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """By parts a trip and end route, the milliseconds of the stint and those that the others take."""
    parts = range(1, batch + 1)
    stints = [[end.stint_ms(count) for end in ends] for count in parts]
    return np.array(stints, np.int64), np.outer(parts, np.array([end.rest_ms for end in ends], np.int64))
