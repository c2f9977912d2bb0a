"""The optimum over whole shifts for cells as built, by trying everything from the rules alone."""

from fractions import Fraction
from functools import cache
from itertools import permutations, product
from math import ceil, floor

from tests.balancing.lines import first_routes, slow_load


class BruteBuilt:
    """A choice gives each person no cell, one, or the two of a shared route with their home first."""

    def __init__(self, plant, demand):
        self.plant, self.demand = plant, demand
        self.net_ms = {shift.code: shift.net_ms for shift in plant.shifts_on(demand.date)}
        self.least_cycle, self.cycles = cache(self._least_cycle), cache(self._cycles)

    def best(self):
        """Weighted shortfall, operators, shared routes and transfers."""
        values = map(self.value, product(*map(self.options, self.plant.operators)))
        return min(value for value in values if value)

    def options(self, person):
        near = [c for c in (person.home, *self.plant.walks[person.home]) if self.demand.cells[c].units]
        near = [c for c in near if self.plant.cell_by_code[c].works(person.shift)]
        pairs = [(person.home, c) for c in near if person.home in near and self.link(person.home, c)]
        return [(), *((code,) for code in near), *pairs]

    def link(self, *cells):
        return next(
            (n for n in self.plant.neighbours if {*n.cells} == {*cells} and n.walk_ms is not None), None
        )

    def value(self, choice):
        chosen = [(one, cells) for one, cells in zip(self.plant.operators, choice, strict=True) if cells]
        by_shift = [
            self.cycles(tuple((one.code, cells) for one, cells in chosen if one.shift == shift))
            for shift in self.net_ms
        ]
        short = min(map(self.shortfall, product(*by_shift)), default=None)
        lent = sum(cells[0] != one.home for one, cells in chosen)
        return short is not None and (short, len(chosen), sum(len(cells) == 2 for _, cells in chosen), lent)

    def shortfall(self, cycles):
        total = 0
        for cell in self.plant.cells:
            wanted, made = self.demand.cells[cell.code], {}
            uses = (use for code in wanted.mix for use in self.plant.product_by_code[code].cells)
            setup_ms = sum(use.setup_minutes for use in uses if use.cell == cell.code) * 60_000
            for (shift, net_ms), own in zip(self.net_ms.items(), cycles, strict=True):
                if cell.code in own:
                    made[shift] = (
                        Fraction(max(0, net_ms - setup_ms)) * Fraction(cell.efficiency) / own[cell.code]
                    )
                    setup_ms = max(0, setup_ms - net_ms)
            tied = sum(max(0, units - floor(made.get(shift, 0))) for shift, units in wanted.by_shift.items())
            total += cell.priority * max(wanted.units - floor(sum(made.values())), tied)
        return total

    def _cycles(self, chosen):
        """Every way for one shift's people to work, as each cell's cycle. Three cells allow one sharer."""
        crews = {
            c.code: tuple(code for code, cells in chosen if cells == (c.code,)) for c in self.plant.cells
        }
        sharers = [(code, cells) for code, cells in chosen if len(cells) == 2]
        shared = [cell for _, cells in sharers for cell in cells]
        if len(sharers) > 1 or any(
            len(crews[c.code]) + (c.code in shared) > c.max_operators for c in self.plant.cells
        ):
            return []
        plain = {
            c: self.least_cycle(c, self.places(c), own) for c, own in crews.items() if own and c not in shared
        }
        if None in plain.values():
            return []
        if not sharers:
            return [plain]
        ((code, cells),), found = sharers, set()
        link = self.link(*cells)
        for ends in product(*(list(self.ends(code, cell, crews[cell])) for cell in cells)):
            for parts in product(range(1, link.batch + 1), repeat=2):
                pairs = list(zip(parts, ends, strict=True))
                work = sum(load + (n - 1) * max(load, machine) for n, (load, machine, _) in pairs)
                trip = max(
                    work + 2 * link.walk_ms, *(n * max(machine, rest) for n, (_, machine, rest) in pairs)
                )
                found.add(tuple(ceil(Fraction(trip, n)) for n in parts))
        best = [
            one for one in found if not any(o != one and o[0] <= one[0] and o[1] <= one[1] for o in found)
        ]
        return [plain | dict(zip(cells, one, strict=True)) for one in best]

    def places(self, cell):
        return tuple(range(len(self.plant.cell_by_code[cell].stations)))

    def ends(self, code, cell, others):
        places, layout = self.places(cell), self.plant.cell_by_code[cell].layout
        suffixes = [(places[n:], places[:n]) for n in places] if layout == "L" else []
        for route, left in [*first_routes(layout, places), *suffixes]:
            if (times := self.times(cell, route, [code])) and (
                rest := self.least_cycle(cell, left, others)
            ) is not None:
                yield *times, rest

    def times(self, cell, route, people):
        """The route's load and its machines' least cycle, or None if these people may not walk it."""
        line, day = self.plant.cell_by_code[cell].line, self.demand.date
        stations, people = [line.stations[p] for p in route], [self.plant.operator_by_code[c] for c in people]
        for one, station in product(people, stations):
            known, barred = one.skills.get(cell, ()), one.restrictions.get(cell, ())
            if one.skills_until.get(cell, day) < day or barred == "all" or station.code in barred:
                return None
            if known != "all" and station.code not in known:
                return None
        if len(people) > max(line.caravan, min(station.copies for station in stations)):
            return None
        pace = Fraction(min(one.pace.get(cell, 1) for one in people))
        manual = [ceil(station.manual_ms / pace) for station in stations]
        walk = slow_load(line, line.layout, route) - sum(station.manual_ms for station in stations)
        machines = (Fraction(ms + s.machine_ms, s.copies) for ms, s in zip(manual, stations, strict=True))
        return sum(manual) + walk, ceil(max(machines))

    def _least_cycle(self, cell, left, crew):
        if not left or not crew:
            return None if left or crew else 0
        found = []
        teams = {tuple(sorted(team)) for size in range(len(crew)) for team in permutations(crew, size + 1)}
        for (route, rest), team in product(first_routes(self.plant.cell_by_code[cell].layout, left), teams):
            if times := self.times(cell, route, team):
                inner = self.least_cycle(cell, rest, tuple(code for code in crew if code not in team))
                found += (
                    [max(ceil(Fraction(times[0], len(team))), times[1], inner)] if inner is not None else []
                )
        return min(found, default=None)
