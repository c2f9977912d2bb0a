"""The optimum of a day that is cut up, by trying everything that the manual's rules allow.

The day is cut into pieces at every time at which anything could happen. A person's day is a set of
(cell, piece) pairs. It shares the domain's spells and presence with the optimiser, and nothing else.
"""

from datetime import timedelta
from fractions import Fraction
from functools import cache
from itertools import accumulate, combinations_with_replacement, pairwise, permutations, product
from math import floor

from planner.domain.presence import presence_on
from planner.domain.running import spells
from tests.staffing.brute_force import least_cycle


class BruteWeek:
    """For two cells. With `replan`, the past is taken from that plan, and only the rest is chosen."""

    def __init__(self, plant, demand, replan=None):
        self.plant, self.demand, self.now = plant, demand, replan and replan.replanned_from
        self.there = presence_on(plant, demand.date)
        self.people = [one for one in plant.operators if one.code in self.there]
        self.spells = {cell.code: spells(plant, cell, demand.date) for cell in plant.cells}
        self.minutes = plant.neighbours[0].minutes if plant.neighbours else None
        self.walk = timedelta(minutes=float(self.minutes or 0))
        self.events = {code: self._events(code) for code in self.spells}
        times = {
            t
            for own in self.spells.values()
            for s in own
            for one in s.stretches
            for t in (one.start, one.end)
        }
        times |= {t for own in self.events.values() for t in own}
        times |= {t for there in self.there.values() for away in there.away for t in (away.start, away.end)}
        times |= {s.overtime_from for own in self.spells.values() for s in own if s.overtime_from}
        past = [(c.cell, r) for c in replan.cells for r in c.runs if r.start < self.now] if replan else []
        grid = list(pairwise(sorted(times | {t + self.walk for t in times})))
        self.pieces = {
            code: [(*p, s) for s in own for p in grid if any(o.start <= p[0] < o.end for o in s.stretches)]
            for code, own in self.spells.items()
        }
        self.past = [(cell, run, min(run.end, self.now)) for cell, run in past]
        self.cell_value = cache(self._cell_value)

    def _events(self, cell):
        near = (one for one in self.people if one.home == cell or one.home in self.plant.walks[cell])
        spans = [*self.spells[cell], *(span for one in near for span in self.there[one.code].spans)]
        return {t for span in spans for t in (span.start, span.end)} | ({self.now} if self.now else set())

    def kind(self, cell, index):
        """Of the boundary before this piece."""
        pieces = self.pieces[cell]
        if index in (0, len(pieces)):
            return "event"
        (_, stop, before), (start, _, spell) = pieces[index - 1 : index + 1]
        unbroken = spell is before or (before.code, before.end) == (spell.code, spell.start)
        if unbroken and spell.overtime_from and start >= spell.overtime_from > self.began(cell, spell):
            return "overtime"
        if any(stop <= event <= start for event in self.events[cell]):
            return "event"
        return "break" if stop < start else None

    def began(self, cell, spell):
        """When the cell last started, whatever its machines have done since."""
        before = (s for s in self.spells[cell] if (s.code, s.end) == (spell.code, spell.start))
        return next((self.began(cell, one) for one in before), spell.start)

    def open_to(self, person, cell):
        there, found = self.there[person.code], []
        if not (self.demand.cells[cell].units and person.skill(cell)):
            return []
        for index, (start, end, spell) in enumerate(self.pieces[cell]):
            if (extra := spell.overtime_from) and start >= extra:
                stays = not any(away.start < end and away.end > extra for away in there.away)
                fits = stays and any(span.start < extra <= span.end for span in there.spans)
            else:
                fits = any(span.start <= start < span.end for span in there.spans)
            found += [index] * (fits and (not self.now or start >= self.now))
        return found

    def history(self, person):
        own = [
            (end, cell)
            for cell, run, end in self.past
            if person.code in {a.operator for a in run.assignments}
        ]
        return sorted(own)

    def options(self, person, bound_for=None):
        past = self.history(person)
        origin, moved = past[-1][1] if past else None, len({cell for _, cell in past}) > 1
        free = {c: self.open_to(person, c) for c in (person.home, *self.plant.walks[person.home])}
        for cell in list(free):
            if origin and cell != origin:
                arrives = (past[-1][0] if cell == bound_for else self.now) + self.walk
                free[cell] = [i for i in free[cell] if self.pieces[cell][i][0] >= arrives and not moved]
            kept = origin == cell and any(
                s.overtime_from and self.began(cell, s) < s.overtime_from and past[-1][0] >= s.overtime_from
                for s in self.spells[cell]
            )
            while free[cell] and self.kind(cell, free[cell][0]) == "overtime" and not kept:
                free[cell].pop(0)
        found = {frozenset()}
        for cell, own in free.items():
            for first, last in combinations_with_replacement(own, 2):
                ends = self.starts(cell, own, first), self.stops(cell, own, last)
                if (
                    set(ends) <= {"event", "break" if self.plant.move_at_breaks else "event"}
                    and ends != ("break",) * 2
                ):
                    found.add(frozenset((cell, i) for i in own if first <= i <= last))
        for a, b in permutations(free, 2) if not moved else ():
            if origin in (None, a):
                found |= set(self.moves(a, free[a], b, free[b]))
        return found

    def starts(self, cell, own, index):
        return "event" if index == own[0] else self.kind(cell, index)

    def stops(self, cell, own, index):
        return "event" if index == own[-1] else self.kind(cell, index + 1)

    def moves(self, a, in_a, b, in_b):
        pauses = {
            x.end: y.start
            for s in self.spells[a]
            for x, y in pairwise(s.stretches)
            if self.plant.move_at_breaks
        }
        events = (
            self.events[a] | self.events[b] | {self.pieces[a][i][1] for i in in_a[:-1] if i + 1 not in in_a}
        )
        for time in events | pauses.keys():
            if not (before := [i for i in in_a if self.pieces[a][i][1] <= time]):
                continue
            arrives = max(time, self.pieces[a][before[-1]][1] + self.walk)
            after = [i for i in in_b if self.pieces[b][i][0] >= arrives]
            if not after or self.kind(b, after[0]) == "overtime":
                continue
            if before[-1] + 1 in in_a and self.kind(a, before[-1] + 1) == "overtime":
                continue
            lost = any(time <= start < self.pieces[b][after[0]][0] for start, _, _ in self.pieces[b])
            if time not in events and (arrives > pauses[time] or lost or not self.kind(b, after[0])):
                continue
            firsts = (i for i in before if self.starts(a, in_a, i) == "event")
            lasts = [i for i in after if self.stops(b, in_b, i) == "event"]
            for first, last in product(firsts, lasts):
                yield frozenset([(a, i) for i in before if i >= first] + [(b, i) for i in after if i <= last])

    def choice_in(self, plan):
        runs = [(c.cell, run, {a.operator for a in run.assignments}) for c in plan.cells for run in c.runs]
        return [
            frozenset(
                (cell, i)
                for cell, run, crew in runs
                for i, (start, _, _) in enumerate(self.pieces[cell])
                if one.code in crew and max(run.start, self.now or run.start) <= start < run.end
            )
            for one in self.people
        ]

    def value(self, choice):
        """Shortfall, operators, transfers and unevenness. None if the choice cannot be worked."""
        short = spread = operators = transfers = 0
        for code in self.spells:
            if (
                own := self.cell_value(
                    code, tuple(frozenset(i for c, i in day if c == code) for day in choice)
                )
            ) is None:
                return None
            short, spread = short + own[0], spread + own[1]
        for person, day in zip(self.people, choice, strict=True):
            cells = [
                cell for _, cell in self.history(person) + sorted((self.pieces[c][i][0], c) for c, i in day)
            ]
            operators += bool(cells)
            transfers += sum(a != b for a, b in pairwise([person.home, *cells]))
        return short, operators, transfers, spread

    def _cell_value(self, code, here):
        cell, wanted = self.plant.cell_by_code[code], self.demand.cells[code]
        made, peaks, steps = dict.fromkeys(self.plant.shift_by_code, 0), {}, {}
        for index, (start, end, spell) in enumerate(self.pieces[code]):
            crew = [one for one, own in zip(self.people, here, strict=True) if index in own]
            if self.now and start < self.now:
                cycle = next(
                    (r.cycle_ms for c, r, _ in self.past if c == code and r.start <= start < r.end), None
                )
            else:
                order = cell.line.order
                skills = tuple(
                    frozenset(i for i, s in enumerate(order) if one.qualified(code, s)) for one in crew
                )
                cycle = least_cycle(cell.line, skills) if crew else None
                if crew and (len(crew) > cell.max_operators or not cycle):
                    return None
                for station, down in spell.copies_down if crew else ():
                    own = cell.station_by_code[station]
                    cycle = max(cycle, -(-own.total_ms // (own.copies - down)))
                peaks[spell.code] = max(peaks.get(spell.code, 0), len(crew))
                paused = index and self.pieces[code][index - 1][1] < start
                if paused and not any(
                    self.pieces[code][index - 1][1] <= t <= start for t in self.events[code]
                ):
                    steps.setdefault(spell, [0]).append(len(crew) - sum(index - 1 in own for own in here))
            if cycle:
                made[spell.code] += (
                    (end - start) // timedelta(milliseconds=1) * Fraction(cell.efficiency) / cycle
                )
        if any(max(accumulate(own)) - min(accumulate(own)) > 1 for own in steps.values()):
            return None
        tied = sum(max(0, units - floor(made[shift])) for shift, units in wanted.by_shift.items())
        spread = max(peaks.values()) - min(peaks.values()) if peaks else 0
        return cell.priority * max(wanted.units - floor(sum(made.values())), tied), spread
