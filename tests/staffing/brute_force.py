"""The optimum by trying everything, written from the rules and not from the optimiser."""

from fractions import Fraction
from functools import cache
from itertools import pairwise, permutations, product
from math import floor

from planner.balancing.ladder import balance_of


def splits(places, heads, layout):
    """Every way to cut the places into routes."""
    if not places or not heads:
        yield from [[]] if not places and not heads else []
        return
    for front in range(len(places) + 1):
        for back in range(len(places) - front + 1 if layout == "U" else 1):
            rest = places[front : len(places) - back]
            if front + back:
                route = [place for place in places if place not in rest]
                yield from ([route, *others] for others in splits(rest, heads - 1, layout))


@cache
def least_cycle(line, skills):
    """`skills` has a set of places for each member of the crew. None if they cannot all have a route."""
    cycles = [
        balance_of(line, line.layout, routes).cycle_ms
        for routes in splits(list(range(len(line.stations))), len(skills), line.layout)
        if any(all(map(frozenset.issuperset, order, routes)) for order in permutations(skills))
    ]
    return min(cycles, default=None)


class BruteForce:
    """A choice gives each person a home, a shift, their skills, and a cell or None for each stretch."""

    def __init__(self, plant, demand, pins=(), published=None):
        self.plant, self.demand, self.pins = plant, demand, pins
        self.shifts = {shift.code: shift for shift in plant.shifts_on(demand.date)}
        self.people = [one for one in plant.operators if one.code not in plant.absent_on(demand.date)]
        self.before = published and [self.places_in(published, one) for one in self.people]
        self.cell_value = cache(self._cell_value)

    def best(self):
        values = map(self.value, product(*map(self.options, self.people)))
        return min(value for value in values if value is not None)

    def value_of(self, plan):
        return self.value([self.places_in(plan, one) for one in self.people])

    def places_in(self, plan, person):
        runs = [
            (c.cell, r)
            for c in plan.cells
            for r in c.runs
            for a in r.assignments
            if a.operator == person.code
        ]
        stretches = self.shifts[person.shift].stretches
        return tuple(next((c for c, run in runs if run.start <= s.start < run.end), None) for s in stretches)

    def options(self, person):
        near = [self.plant.cell_by_code[code] for code in (person.home, *self.plant.walks[person.home])]
        cells = [
            cell.code
            for cell in near
            if cell.works(person.shift) and self.demand.cells[cell.code].units and person.skill(cell.code)
        ]
        stretches = self.shifts[person.shift].stretches
        for places in product([None, *cells], repeat=len(stretches)):
            changes = [(k, a, b) for k, (a, b) in enumerate(pairwise(places)) if a != b]
            if len(changes) <= self.plant.move_at_breaks and all(
                not (a and b) or self.walk(a, b) * 60 <= (stretches[k + 1].start - stretches[k].end).seconds
                for k, a, b in changes
            ):
                yield places

    def walk(self, start, end):
        """With three cells a path is direct or through the third."""
        walks = self.plant.walks
        through = [walks[start][c] + walks[c][end] for c in walks[start] if end in walks[c]]
        return min(through + ([walks[start][end]] if end in walks[start] else []))

    def value(self, choice):
        """Pins broken, then the objectives in their order. None if the choice cannot be worked."""
        chosen = list(zip(self.people, choice, strict=True))
        short = spread = 0
        heads = {}
        for code in self.plant.cell_by_code:
            here = tuple(tuple(place == code for place in places) for places in choice)
            if (value := self.cell_value(code, here)) is None:
                return None
            short, spread, heads[code] = short + value[0], spread + value[1], value[2]
        walks = []
        for person, places in chosen:
            visited = list(dict.fromkeys(filter(None, places)))
            walks += [self.plant.walks[person.home][c] for c in visited[:1] if c != person.home]
            walks += [self.walk(*pair) for pair in pairwise(visited)]
        changed = sum(map(tuple.__ne__, choice, self.before)) if self.before else 0
        broken = sum(not self.holds(pin, chosen, heads[pin.cell]) for pin in self.pins)
        return broken, short, sum(map(any, choice)), changed, len(walks), sum(walks), spread

    def _cell_value(self, code, here):
        cell, wanted = self.plant.cell_by_code[code], self.demand.cells[code]
        made, heads = dict.fromkeys(self.shifts, 0), {}
        for shift in (shift for shift in self.shifts.values() if cell.works(shift.code)):
            for k, stretch in enumerate(shift.stretches):
                crew = [p for p, at in zip(self.people, here, strict=True) if p.shift == shift.code and at[k]]
                heads.setdefault(shift.code, []).append(len(crew))
                if crew:
                    order = cell.line.order
                    skills = tuple(
                        frozenset(i for i, s in enumerate(order) if p.qualified(code, s)) for p in crew
                    )
                    if len(crew) > cell.max_operators or not (cycle := least_cycle(cell.line, skills)):
                        return None
                    made[shift.code] += stretch.net_ms * Fraction(cell.efficiency) / cycle
        if any(max(sizes) - min(sizes) > 1 for sizes in heads.values()):
            return None
        tied = sum(max(0, units - floor(made[shift])) for shift, units in wanted.by_shift.items())
        peaks = [max(same) for same in heads.values()]
        spread = max(peaks) - min(peaks)
        return cell.priority * max(wanted.units - floor(sum(made.values())), tied), spread, heads

    def holds(self, pin, chosen, heads):
        if pin.kind == "headcount":
            sizes = {size for shift, same in heads.items() if pin.shift in (None, shift) for size in same}
            return (sizes or {0}) == {pin.operators}
        theirs = [places for one, places in chosen if one.code == pin.operator or one.home == pin.from_cell]
        if pin.kind == "forbid":
            return not any(pin.cell in places for places in theirs)
        return any(pin.cell in places and (pin.part_shift or len(set(places)) == 1) for places in theirs)
