"""Parts, machines and walking people, step by step. It imports nothing of the planner, and is told no load.

At a station a person waits for a copy's machine, swaps its part for the one in their hand, works, and
starts it. They carry that part on, or leave it at a hand-over once there is room. With empty hands they
wait for a part. Nobody sets off on a round before its beat, so a team of r walks one cycle apart.
"""

from collections import deque
from dataclasses import dataclass, field
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from math import ceil, inf, isqrt, lcm

WARM_UP = 24
"""The cycles in which missing parts are supplied and surplus ones removed, which sets the standard stock."""


@dataclass
class Copy:
    part: tuple
    free_at: Fraction = 0


class Cell:
    """A part is the stations that it has been through. A hand-over holds one, or as many as `rooms` has."""

    def __init__(self, line, layout):
        self.line, self.layout, self.rooms = line, layout, {}
        self.codes = tuple(station.code for station in line.stations)
        self.copies = [
            [Copy(self.codes[: place + 1]) for _ in range(station.copies)]
            for place, station in enumerate(line.stations)
        ]
        self.waiting = [deque() for _ in self.codes]
        self.loaded = [[] for _ in self.codes]
        self.finished = []

    def spot(self, place):
        station, walking, size = self.line.stations[place], self.line.walking, len(self.codes)
        if station.x_m is not None and self.layout == self.line.layout:
            return station.x_m, station.y_m
        if self.layout == "L" or place < (size + 1) // 2:
            return place * walking.pitch_m, 0
        return (size - 1 - place) * walking.pitch_m, walking.aisle_m

    def walk_ms(self, start, end):
        if not self.line.walking or start == end:
            return 0
        metres_squared = sum(Fraction(a - b) ** 2 for a, b in zip(*map(self.spot, (start, end)), strict=True))
        squared = ceil(metres_squared * (1000 / Fraction(self.line.walking.speed_m_s)) ** 2)
        return isqrt(squared - 1) + 1 if squared else 0


@dataclass
class Visit:
    """`parts` rounds of these stations, one after the other, and then a walk to the next cell."""

    cell: Cell
    stations: tuple
    pace: Fraction = Fraction(1)
    parts: int = 1
    walk_ms: int = 0


@dataclass
class Person:
    visits: list
    beat_ms: Fraction
    first_ms: Fraction = 0
    team: int = 1


@dataclass
class Floor:
    people: list
    warm_up: int = WARM_UP
    now: Fraction = field(default=0, init=False)

    def __post_init__(self):
        visits = [(person, visit) for person in self.people for visit in person.visits]
        self.cells = list(dict.fromkeys(visit.cell for _, visit in visits))
        slowest = max(Fraction(person.beat_ms, person.team * visit.parts) for person, visit in visits)
        self.strict_from = self.warm_up * slowest
        sizes = [len(copies) for cell in self.cells for copies in cell.copies]
        # Whole turns of every team, batch and set of copies, so that the mean is exact.
        self.timed = 12 * lcm(*sizes, *(person.team * visit.parts for person, visit in visits))

    def cycles_ms(self):
        """Each cell's cycle at its slowest station, once nobody is helped. Infinite if all stand still."""
        lives = [self._life(person) for person in self.people]
        due, blocked = [(0, who) for who in range(len(lives))], {}
        times = [own for cell in self.cells for own in cell.loaded]
        while min(map(len, times)) <= 2 * self.timed:
            if not due:
                return [inf] * len(self.cells)
            self.now, who = heappop(due)
            if callable(until := next(lives[who])):
                blocked[who] = until
            else:
                heappush(due, (max(until, self.now), who))
            for freed in [one for one, ready in blocked.items() if ready()]:
                del blocked[freed]
                heappush(due, (self.now, freed))
        assert all(cell.finished and set(cell.finished) == {cell.codes} for cell in self.cells)
        return [
            max(Fraction(own[-1] - own[-1 - self.timed], self.timed) for own in cell.loaded)
            for cell in self.cells
        ]

    def _life(self, person):
        """Yields a time to wait for, or a condition."""
        for trip in count():
            yield person.first_ms + trip * person.beat_ms
            for visit in person.visits:
                for _ in range(visit.parts):
                    yield from self._round(visit)
                yield self.now + visit.walk_ms

    def _round(self, visit):
        cell, held = visit.cell, None
        places = [cell.codes.index(code) for code in visit.stations]
        for place, following in zip(places, [*places[1:], places[0]], strict=True):
            if held is None:
                held = yield from self._take(cell, place)
            station, copy = cell.line.stations[place], min(cell.copies[place], key=lambda one: one.free_at)
            start = max(self.now, copy.free_at)
            done = start + ceil(station.manual_ms / visit.pace)
            held, copy.part, copy.free_at = copy.part, (*held, station.code), done + station.machine_ms
            if self.now >= self.strict_from:
                cell.loaded[place].append(start)
            yield done
            if following != place + 1:
                held = yield from self._leave(cell, place + 1, held)
            yield self.now + cell.walk_ms(place, following)

    def _take(self, cell, place):
        waiting = cell.waiting[place]
        if place == 0 or (not waiting and self.now < self.strict_from):
            return cell.codes[:place]
        while not waiting:
            yield lambda: waiting
        return waiting.popleft()

    def _leave(self, cell, place, part):
        if place == len(cell.codes):
            cell.finished.append(part)
            return
        waiting, room = cell.waiting[place], cell.rooms.get(place, 1)
        if len(waiting) >= room and self.now < self.strict_from:
            return
        while len(waiting) >= room:
            yield lambda: len(waiting) < room
        waiting.append(part)


def crew(cell, routes, cycle_ms, paces=None):
    """A person for each route. Those on the same stations are a team, and keep their slowest one's pace."""
    people = []
    for stations in dict.fromkeys(routes):
        team = [who for who, own in enumerate(routes) if own == stations]
        visit = Visit(cell, stations, min(Fraction(paces[who]) if paces else Fraction(1) for who in team))
        people += [Person([visit], len(team) * cycle_ms, n * cycle_ms, len(team)) for n in range(len(team))]
    return people
