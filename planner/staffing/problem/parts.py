"""A day's staffing problem, as plain data that imports no solver."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from planner.domain.balance import Ladders
from planner.domain.demand import Demand
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.presence import Presence
from planner.domain.roster import Neighbours, Operator
from planner.domain.running import Spell
from planner.domain.timesheet import Stayers, Timesheet
from planner.domain.turns import Turns
from planner.staffing.problem.clock import Hold
from planner.staffing.problem.walks import Walks
from planner.staffing.problem.workload import Workload


@dataclass(frozen=True)
class DayInput:
    """What a date's plan is made from, beside the plant. `ladders` are by cell, for the day's mix."""

    demand: Demand
    ladders: Mapping[str, Ladders] | None = None
    pins: Sequence[Pin] = ()
    published: Plan | None = None
    replan_from: datetime | None = None
    history: Sequence[Turns] = ()


class Side(NamedTuple):
    """One cell's part of a route through two. It leaves the places `left` to so many `others`."""

    left: tuple[int, int]
    others: int
    parts: int
    trip_ms: int

    @property
    def cycle_ms(self) -> int:
        return -(-self.trip_ms // self.parts)


ANY_SIDE = Side((0, 0), 0, 1, 0)
"""Stands for whatever terms a shared route has, where only the work is compared."""


class Stay(NamedTuple):
    """One person's work in a cell, between two points of its clock. `skill` is their stations and pace."""

    cell: str
    begin: int
    end: int
    skill: int
    side: Side | None = None


Stays = tuple[Stay, ...]


class Tour(NamedTuple):
    """One way to spend a shift, or a step of one. `walks` has the milliseconds of each transfer."""

    stays: Stays = ()
    walks: tuple[int, ...] = ()

    @property
    def cells(self) -> list[str]:
        return list(dict.fromkeys(stay.cell for stay in self.stays))

    @property
    def shared(self) -> bool:
        """Whether it is a route through two cells, whose stays lie side by side. The first is at home."""
        return bool(self.stays) and self.stays[0].side is not None

    @property
    def work(self) -> Stays:
        return tuple(stay._replace(side=ANY_SIDE) for stay in self.stays) if self.shared else self.stays


class Slot(NamedTuple):
    """A piece of a cell's time through which one shift holds it and its crew stands still."""

    cell: str
    shift: str
    begin: int
    end: int
    sharer: Stay | None = None
    """In a crew's slot: the stay of the member whose route goes through another cell too."""

    @property
    def net_ms(self) -> int:
        return self.end - self.begin

    @property
    def hold(self) -> Hold:
        return Hold(self.shift, self.begin, self.end)


Headcounts = Mapping[str, Sequence[tuple[Slot, int]]]
"""By cell, its crews' sizes through the day."""


@dataclass(frozen=True, eq=False)
class Group:
    """Interchangeable operators. A plant without a roster has groups by cell and shift, with no `people`."""

    home: str
    shift: str
    size: int
    people: tuple[Operator, ...]
    whole: Mapping[str, Stays]
    """For each cell in which they can work, all the time that they could spend there."""
    firsts: Mapping[str, tuple[int, ...]]
    """The cells in which they can start, each with the walk that it takes, if any."""
    movable: frozenset[str]
    """The cells from which they may go on to another."""
    started: bool = False
    """They have worked already, and so count as at work whatever they do now."""
    published: Stays | None = None
    """What the published plan has them do, if there is one."""
    committed: Tour | None = None
    """In a window: all of them take this tour."""
    shares: tuple[Neighbours, ...] = ()
    """The links of their home over which one of them could work a route for all the shift that is left."""

    @property
    def can_keep_its_work(self) -> bool:
        """Whether what is published can be done as it stands. A shared route needs its terms chosen anew."""
        return all(stay.cell in self.whole and not stay.side for stay in self.published or ())

    def skill(self, cell: str) -> int:
        return self.whole[cell][0].skill

    def sharing(self, other: str, sides: tuple[Side, Side] = (ANY_SIDE, ANY_SIDE)) -> Tour:
        both = zip((self.home, other), sides, strict=True)
        return Tour(tuple(stay._replace(side=side) for cell, side in both for stay in self.whole[cell]))

    def staying(self, cell: str) -> Tour:
        return Tour(self.whole[cell], self.firsts[cell])


Allocation = dict[tuple[Group, Tour], int]
"""How many people of each group take each tour. The others are spare."""


@dataclass(frozen=True, eq=False)
class Part:
    """Cells that share no operator with the rest of the plant, and so are solved on their own.

    `published_heads` is for replanning without a roster, where only headcounts can change.
    In the cells of `fixed_heads` the only question is who goes there.
    """

    workloads: Mapping[str, Workload]
    groups: tuple[Group, ...]
    walks: Walks
    pins: tuple[Pin, ...] = ()
    published_heads: Headcounts | None = None
    fixed_heads: Headcounts = field(default_factory=dict)

    @cached_property
    def reaching(self) -> dict[str, list[Group]]:
        """By cell, the groups that can work there."""
        found: dict[str, list[Group]] = {code: [] for code in self.workloads}
        for group in self.groups:
            for cell in group.whole:
                found[cell].append(group)
        return found

    @cached_property
    def partly_skilled(self) -> frozenset[str]:
        """The cells for which it matters who comes, and not only how many."""
        loads = self.workloads
        return frozenset(c for g in self.groups for c in g.whole if g.skill(c) != loads[c].full_skill)

    @cached_property
    def least_shortfall(self) -> int:
        return sum(load.cell.priority * load.least_shortfall for load in self.workloads.values())

    @cached_property
    def plain(self) -> bool:
        """Whether everyone is there for just one whole shift of the cells, and nothing else happens in it."""
        for code, load in self.workloads.items():
            holds = {(hold.begin, hold.end) for hold in load.holds}
            if load.now or len(holds) > len(load.shifts) or len(load.event_points) > len(holds) + 1:
                return False
            if any(
                g.started or [s[1:3] for s in g.whole[code]] not in map(list, zip(holds))
                for g in self.reaching[code]
            ):
                return False
        return all(
            len({(s.start, s.end) for s in spells}) == 1 for spells in self._spells_by_shift().values()
        )

    def _spells_by_shift(self) -> dict[str, list[Spell]]:
        found: dict[str, list[Spell]] = {}
        for load in self.workloads.values():
            for spell in load.clock.spells:
                found.setdefault(spell.code, []).append(spell)
        return found

    def skills_on_hand(self, slot: Slot) -> dict[int, int]:
        """How many people with each skill can come."""
        counts: dict[int, int] = {}
        for group in self.reaching[slot.cell]:
            for stay in group.whole[slot.cell]:
                if stay.begin < slot.end and slot.begin < stay.end:
                    counts[stay.skill] = counts.get(stay.skill, 0) + group.size
                    break
        return counts


@dataclass(frozen=True, eq=False)
class Day:
    """`workloads` has every cell; the parts have those that run. `void_pins` cannot hold, and say why.

    `presence` is of everyone due to work. Those in `displaced` are there, but nothing is left of their work.
    `plant` has only the skills that may be used on the date, and `trained` has the people as they were given.
    """

    plant: Plant
    given: DayInput
    workloads: Mapping[str, Workload]
    presence: Mapping[str, Presence]
    walks: Walks
    parts: tuple[Part, ...]
    void_pins: Mapping[Pin, str]
    displaced: frozenset[str]
    published_heads: Headcounts | None
    trained: Mapping[str, Operator]
    timesheet: Timesheet
    stayers: Sequence[Stayers]

    @property
    def demand(self) -> Demand:
        return self.given.demand
