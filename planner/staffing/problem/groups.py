"""People as groups of interchangeable ones, with the time that they could spend in each cell."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from planner.domain.plan import Run
from planner.domain.plant import Plant
from planner.domain.presence import Presence
from planner.domain.roster import Operator
from planner.staffing.problem.clock import Span, clipped, joined, moment_of
from planner.staffing.problem.parts import DayInput, Group, Stay, Stays
from planner.staffing.problem.past import span_of
from planner.staffing.problem.tours import Freedom, Tours, between, stretched
from planner.staffing.problem.walks import Walks, walk_ms
from planner.staffing.problem.workload import Workload

GONE: Stays = (Stay("", 0, 0, 0),)
"""Published work that cannot be kept, such as that in a cell which has stopped."""

Duties = dict[str | None, list[tuple[str, Run]]]
"""By operator, their cells and runs, earliest first."""


def duties_in(runs: Mapping[str, Collection[Run]]) -> Duties:
    duties: Duties = defaultdict(list)
    for cell, run in sorted(((c, r) for c, own in runs.items() for r in own), key=lambda pair: pair[1].start):
        for one in run.assignments:
            duties[one.operator].append((cell, run))
    return duties


class Grouping:
    """`displaced` gathers those who are there and whose published work is all gone."""

    def __init__(self, plant: Plant, given: DayInput, loads: Mapping[str, Workload], walks: Walks) -> None:
        self._plant, self._given, self._loads, self._walks = plant, given, loads, walks
        self._now = moment_of(given.replan_from) if given.replan_from else None
        self._past = duties_in({code: load.past for code, load in loads.items()})
        self._published = duties_in(
            {one.cell: one.runs for one in given.published.cells} if given.published else {}
        )
        self._widest = Tours(loads, walks, Freedom(plant.move_at_breaks, frozenset(loads)))
        self.displaced: set[str] = set()

    def named(self, presence: Mapping[str, Presence], pinned: Collection[str | None]) -> Iterator[Group]:
        alike = defaultdict(list)
        for one in (one for one in self._plant.operators if one.code in presence):
            near = (self._loads[code] for code in self._walks.around(one.home))
            skills = tuple(
                (load.code, skill) for load in near if not load.stopped and (skill := load.skill_of(one))
            )
            history = tuple(
                tuple((cell, run.start, run.end) for cell, run in duties.get(one.code, ()))
                for duties in (self._past, self._published)
            )
            alone = one.code if one.code in pinned else None
            alike[one.home, presence[one.code], skills, history, alone].append(one)
        for (home, there, skills, _, _), people in alike.items():
            open_to = {cell: (self._loads[cell].clock.open_to(there), skill) for cell, skill in skills}
            past, coming = self._past.get(people[0].code, []), self._coming(people[0], there)
            group = self._group(
                home, there.shift.code, tuple(people), open_to, past, coming[0][0] if coming else None
            )
            if group.whole:
                yield (
                    replace(group, published=self._as_published(group, coming))
                    if self._given.published
                    else group
                )
            elif coming:
                self.displaced.update(one.code for one in people)

    def counted(self) -> Iterator[Group]:
        """Without a roster each shift staffs the time for which it holds a cell. Home is where one starts."""
        for home in (load for load in self._loads.values() if not load.stopped):
            near = [
                self._loads[code] for code in self._walks.around(home.code) if not self._loads[code].stopped
            ]
            for shift in home.shifts:
                open_to = {
                    load.code: (
                        joined(h[1:] for h in load.clock.holds if h.shift == shift),
                        load.every_station,
                    )
                    for load in (near if self._plant.move_at_breaks else [home])
                }
                last = next((run for run in reversed(home.past) if run.shift == shift), None)
                if (
                    last
                    and (
                        at_work := self._group(home.code, shift, (), open_to, [(home.code, last)], None)
                    ).whole
                ):
                    yield replace(at_work, size=last.operators)
                new = self._group(home.code, shift, (), open_to, [], None)
                if home.code in new.whole:
                    # At most one crew starts the shift here, and one more joins it at a break.
                    yield replace(new, size=2 * len(home.ladder), firsts={home.code: ()})

    def _group(
        self,
        home: str,
        shift: str,
        people: tuple[Operator, ...],
        open_to: Mapping[str, tuple[tuple[Span, ...], int]],
        past: list[tuple[str, Run]],
        bound_for: str | None,
    ) -> Group:
        """Someone who has worked goes on from the cell that they are in, and changes cell once in all."""
        origin, moved = past[-1][0] if past else None, len(Counter(cell for cell, _ in past)) > 1
        whole, firsts = {}, {}
        for cell, (spans, skill) in open_to.items():
            load, begin = self._loads[cell], self._loads[cell].now
            walks: tuple[int, ...] = ()
            if origin is None and cell != home:
                walks = (walk_ms(self._plant.walks[home][cell]),)
            elif origin is not None and cell != origin:
                if moved or self._now is None or (walk := self._walks.ms(origin, cell)) is None:
                    continue
                # Someone whom the published plan has sent on their way need not set off again.
                sets_off = moment_of(past[-1][1].end) if cell == bound_for else self._now
                begin, walks = max(begin, load.clock.at(sets_off + walk)), (walk,)
            for start, end in load.clock.overtime:
                if start <= begin < end and not (origin == cell and span_of(load, past[-1][1])[1] >= start):
                    begin = end
            if left := clipped(spans, begin, load.clock.total):
                whole[cell], firsts[cell] = tuple(Stay(cell, *span, skill) for span in left), walks
        movable = frozenset(() if moved else whole if origin is None else {origin})
        return Group(home, shift, len(people), people, whole, firsts, movable, started=bool(past))

    def _coming(self, person: Operator, there: Presence) -> list[tuple[str, Run]]:
        """Their published work that is still to come, if they are there at all for the rest of the day."""
        now = self._given.replan_from
        if not any(now is None or span.end > now for span in there.spans):
            return []
        return [
            (cell, run) for cell, run in self._published.get(person.code, ()) if now is None or run.end > now
        ]

    def _as_published(self, group: Group, coming: list[tuple[str, Run]]) -> Stays:
        """On the day as it now stands. Where its hours have grown, staying on for them is no change."""
        stays: Stays = ()
        for cell in dict.fromkeys(cell for cell, _ in coming):
            if cell not in group.whole:
                return GONE
            spans = [span_of(self._loads[cell], run) for own, run in coming if own == cell]
            stays += between(group.whole[cell], spans[0][0], spans[-1][1])
        if not stays or stays == group.whole[stays[0].cell]:
            return stays or (GONE if coming else ())
        tours = {tour.stays for tour in self._widest.of(group, {stay.cell for stay in stays})}
        return next((one for one in reversed(stretched(group, stays)) if one in tours), GONE)
