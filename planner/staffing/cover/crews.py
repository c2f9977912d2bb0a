"""The crews that a cell could have on a date, each with what it makes in its shifts and in overtime."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from planner.domain.cover import OVERTIME_STEP
from planner.domain.pins import Pin
from planner.staffing.cover.candidates import Ability, Room
from planner.staffing.problem.pace import Pace
from planner.staffing.problem.parts import Slot
from planner.staffing.problem.pins import fixes
from planner.staffing.problem.workload import Workload
from planner.staffing.solving.score import slots_of

_MOST_TRIES = 1_500


class Stay(NamedTuple):
    """So many `people` can stay on for up to so many `steps`, and make `units` in each."""

    people: int
    steps: int
    units: Fraction


class Crew(NamedTuple):
    """`made` and `stays` are by shift."""

    heads: Mapping[Ability, int]
    made: Mapping[str, Fraction]
    stays: Mapping[str, Stay]

    def adds_to(self, smaller: "Crew") -> bool:
        more = any(units > smaller.made.get(shift, 0) for shift, units in self.made.items())
        none = Stay(0, 0, Fraction(0))
        return more or any(own.units > smaller.stays.get(s, none).units for s, own in self.stays.items())


class Crews:
    """`choices` has a list for each part of the day whose people meet no others. One of each is taken.

    It is not `complete` if some people had to be left out to keep the lists short. With None `on_hand`,
    all are.
    """

    def __init__(
        self,
        load: Workload,
        pace: Pace,
        on_hand: Mapping[Ability, int] | None,
        rooms: Mapping[str, Room],
        pins: Sequence[Pin],
        most: int,
    ) -> None:
        self._load, self._pace, self._rooms, self._pins = load, pace, rooms, pins
        self._most, self._on_hand, self.complete = most, on_hand or {}, on_hand is not None
        # What is tied to a shift depends on all of that shift's people together.
        as_one = on_hand is None or (on_hand and load.demand.by_shift)
        parts = [list(self._on_hand)] if as_one else _apart(self._on_hand)
        self.choices = [self._listed(own, first=not index) for index, own in enumerate(parts)]

    def _listed(self, abilities: list[Ability], first: bool) -> list[Crew]:
        """Where there are too many, those who could give least are left out."""
        abilities.sort(
            key=lambda a: (
                -a.skill.bit_count(),
                -sum(end - begin for begin, end in a.spans),
                -self._on_hand[a],
            )
        )
        while (found := self._all_of(abilities, first)) is None:
            self.complete = False
            abilities.pop()
        return found

    def _all_of(self, abilities: Sequence[Ability], first: bool) -> list[Crew] | None:
        """Those in which every person counts. They grow by one until they make all that is wanted."""
        slots = slots_of(self._load, (point for one in abilities for span in one.spans for point in span))
        nobody = (0,) * len(abilities)
        crews: dict[tuple[int, ...], Crew | None] = {nobody: Crew({}, {}, {})}
        layer, useful = [nobody], [Crew({}, {}, {})]
        while layer:
            larger = {
                (*counts[:i], n + 1, *counts[i + 1 :])
                for counts in layer
                for i, n in enumerate(counts)
                if n < self._on_hand[abilities[i]]
            }
            layer = []
            for counts in sorted(larger):
                heads = {one: n for one, n in zip(abilities, counts, strict=True) if n}
                if not self._fits(heads, slots):
                    continue
                crew = crews[counts] = self._crew(heads, slots, first)
                fewer = (crews.get((*counts[:i], n - 1, *counts[i + 1 :])) for i, n in enumerate(counts) if n)
                if crew and crew.made and all(crew.adds_to(one) for one in fewer if one):
                    useful.append(crew)
                if not (crew and self._is_enough(crew)):
                    layer.append(counts)
            if len(crews) > _MOST_TRIES:
                return None
        return useful

    def _is_enough(self, crew: Crew) -> bool:
        tied = self._load.demand.by_shift
        return sum(crew.made.values()) >= self._most and all(
            n >= tied.get(s, 0) for s, n in crew.made.items()
        )

    def _fits(self, heads: Mapping[Ability, int], slots: Sequence[Slot]) -> bool:
        for slot in slots:
            pinned = (pin.operators or 0 for pin in self._pins if fixes(pin, slot))
            if len(_skills(heads, slot)) > min([len(self._load.ladder), *pinned]):
                return False
        return True

    def _crew(self, heads: Mapping[Ability, int], slots: Sequence[Slot], first: bool) -> Crew | None:
        """None if they cannot all be given routes. The set-up falls on the day's `first` people."""
        staffed = [(slot, skills) for slot in slots if (skills := _skills(heads, slot))]
        times = [slot.net_ms for slot, _ in staffed]
        made, stays = defaultdict[str, Fraction](Fraction), {}
        for (slot, skills), ms in zip(
            staffed, self._load.after_setup(times) if first else times, strict=True
        ):
            if (cycle_ms := self._cycle_ms(skills, slot.begin)) is not None:
                made[slot.shift] += self._load.output(ms, cycle_ms)
            elif len(staffed) == 1:
                return None
        for shift, room in self._rooms.items():
            staying = {one: steps for one in heads if (steps := dict(one.steps).get(shift))}
            skills = tuple(sorted(one.skill for one in staying for _ in range(heads[one])))
            if skills and (cycle_ms := self._cycle_ms(skills, room.point - 1)):
                units = self._load.output(60_000 * OVERTIME_STEP, cycle_ms)
                stays[shift] = Stay(len(skills), min(staying.values()), units)
        return Crew(heads, made, stays)

    def _cycle_ms(self, skills: tuple[int, ...], point: int) -> int | None:
        balance = self._pace.balance(skills)
        return None if balance is None else self._pace.cycle_at(point, balance)


def _skills(heads: Mapping[Ability, int], slot: Slot) -> tuple[int, ...]:
    there = Counter[int]()
    for one, count in heads.items():
        there[one.skill] += count * any(begin <= slot.begin < end for begin, end in one.spans)
    return tuple(sorted(there.elements()))


def _apart(on_hand: Mapping[Ability, int]) -> Iterator[list[Ability]]:
    """In groups that are never in the cell at the same time, the earliest first."""
    group: list[Ability] = []
    for one in sorted(on_hand):
        if group and one.spans[0][0] >= max(other.spans[-1][1] for other in group):
            yield group
            group = []
        group.append(one)
    yield from [group] * bool(group)
