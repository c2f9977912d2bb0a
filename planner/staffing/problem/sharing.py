"""Routes through two neighbouring cells: the terms on which one person could work both.

For given crews and parts a trip there is one shortest trip, so few terms are worth trying. They are listed
for crews that know every station, and for any other crew once it has been found too slow for those.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import floor
from typing import NamedTuple

from planner.domain.roster import Neighbours
from planner.staffing.problem.pace import ANY_CYCLE_MS, CrewSkills, End, Pace
from planner.staffing.problem.parts import Group, Part, Side, Tour
from planner.staffing.problem.tours import Freedom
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
    """`slack` is how far the weighted shortfall may lie above the least. `slow` has those crews, by cell."""

    def __init__(
        self,
        part: Part,
        paces: Mapping[str, Pace],
        slow: Mapping[str, Collection[CrewSkills]],
        slack: int | None,
        freedom: Freedom,
    ) -> None:
        self._part, self._paces, self._slow, self._slack = part, paces, slow, slack
        self._only = freedom.only_beside

    def tours(self, group: Group, link: Neighbours) -> Iterator[Tour]:
        """Only where both cells gain, unless a pin, a skill or the published plan could call for it."""
        (other,) = set(link.cells) - {group.home}
        kept = group.started or group.published == group.sharing(other).stays
        pinned = any(pin.cell in link.cells for pin in self._part.pins)
        choices = [
            list(self._choices(group, cell, kept or pinned or cell in self._part.partly_skilled))
            for cell in (group.home, other)
        ]
        terms = (sides for one, two in product(*choices) for sides in _unbeaten(one, two, link))
        yield from (group.sharing(other, sides) for sides in dict.fromkeys(terms))

    def _choices(self, group: Group, cell: str, all_of_them: bool) -> Iterator[_Choice]:
        load = self._part.workloads[cell]
        worst = None if self._slack is None else load.least_shortfall + self._slack // load.cell.priority
        slowest_ms, enough_ms = _slowest_ms(load, group.shift, worst), _enough_ms(load, group.shift)
        standard = [(load.full_skill,) * count for count in range(len(load.ladder))]
        for others in dict.fromkeys([*standard, *self._slow.get(cell, ())]):
            if self._only is not None and (cell, group.shift, len(others)) not in self._only:
                continue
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
    for a, b in product(range(1, link.batch + 1), repeat=2):
        trip_ms, first, second = _shortest_trip(one.ends, two.ends, a, b, link.walk_ms or 0)
        sides = Side(first.left, one.others, a, trip_ms), Side(second.left, two.others, b, trip_ms)
        if sides[0].cycle_ms <= one.useful_ms and sides[1].cycle_ms <= two.useful_ms:
            cycles = max(sides[0].cycle_ms, one.enough_ms), max(sides[1].cycle_ms, two.enough_ms)
            found.append((cycles, max(a, b), trip_ms, sides))
    fastest, kept = ANY_CYCLE_MS, []
    for (_, cycle_ms), _, _, sides in sorted(found):
        if cycle_ms < fastest:
            fastest = cycle_ms
            kept.append(sides)
    return kept


def _shortest_trip(
    ones: Sequence[End], twos: Sequence[End], a: int, b: int, walk_ms: int
) -> tuple[int, End, End]:
    """Takes the ends in order of the trip that their others need, and keeps each cell's quickest so far."""
    needs = [(a * end.rest_ms, 0, end.stint_ms(a), end) for end in ones]
    needs += [(b * end.rest_ms, 1, end.stint_ms(b), end) for end in twos]
    quickest: dict[int, tuple[int, End]] = {}
    trips = []
    for need_ms, cell, stint_ms, end in sorted(needs):
        quickest[cell] = min(quickest.get(cell, (stint_ms, end)), (stint_ms, end))
        if len(quickest) == 2:
            (first_ms, first), (second_ms, second) = quickest[0], quickest[1]
            trips.append((max(need_ms, first_ms + second_ms + 2 * walk_ms), first, second))
    return min(trips)
