"""People as groups of interchangeable ones, with the time that they could spend in each cell."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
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
OpenTo = Mapping[str, tuple[tuple[Span, ...], int]]
"""By cell, when someone could work there, and their skill."""


def duties_in(runs: Mapping[str, Collection[Run]]) -> Duties:
    """Someone on a route through two cells counts as being in their own."""
    duties: Duties = defaultdict(list)
    for cell, run in sorted(((c, r) for c, own in runs.items() for r in own), key=lambda pair: pair[1].start):
        for one in run.assignments:
            home = runs.get(one.sharing.cell, ()) if one.sharing and not one.sharing.at_home else ()
            if not any(other.sharer and other.start < run.end and run.start < other.end for other in home):
                duties[one.operator].append((cell, run))
    return duties


def _shared_with(run: Run, operator: str | None) -> str | None:
    """The other cell of this person's route, if it has one and they are at home in this."""
    one = run.sharer
    return (
        one.sharing.cell if one and one.sharing and one.sharing.at_home and one.operator == operator else None
    )


class Grouping:
    """`displaced` gathers those who are there and whose published work is all gone."""

    def __init__(self, plant: Plant, given: DayInput, loads: Mapping[str, Workload], walks: Walks) -> None:
        self._plant, self._given, self._loads, self._walks = plant, given, loads, walks
        self._now = moment_of(given.replan_from) if given.replan_from else None
        self._past = duties_in({code: load.past for code, load in loads.items()})
        self._published = duties_in(
            {one.cell: one.runs for one in given.published.cells} if given.published else {}
        )
        self._widest = Tours(loads, walks, Freedom(plant.move_at_breaks, open=frozenset(loads)))
        self.displaced: set[str] = set()

    def named(self, presence: Mapping[str, Presence], pinned: Collection[str | None]) -> Iterator[Group]:
        alike = defaultdict(list)
        for one in (one for one in self._plant.operators if one.code in presence):
            near = (self._loads[code] for code in self._walks.around(one.home))
            skills = tuple(
                (load.code, skill) for load in near if not load.stopped and (skill := load.skill_of(one))
            )
            history = tuple(
                tuple(
                    (cell, run.start, run.end, _shared_with(run, one.code))
                    for cell, run in duties.get(one.code, ())
                )
                for duties in (self._past, self._published)
            )
            alone = one.code if one.code in pinned else None
            leaving = tuple(self._loads[cell].leaving.get(one.code) for cell, _ in skills)
            alike[one.home, presence[one.code], skills, history, alone, leaving].append(one)
        for (home, there, skills, *_), people in alike.items():
            open_to = {
                cell: (self._loads[cell].open_to(people[0].code, there), skill) for cell, skill in skills
            }
            past, coming = self._past.get(people[0].code, []), self._coming(people[0], there)
            group = self._group(
                home, there.shift.code, tuple(people), open_to, past, coming[0][0] if coming else None
            )
            group = self._with_shares(group, open_to, past[-1] if past else None)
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
            for shift in home.shifts:
                yield from (group for group in self._counted_in(home, shift) if group.size and group.whole)

    def _counted_in(self, home: Workload, shift: str) -> Iterator[Group]:
        def open_to(cells: Iterable[str]) -> OpenTo:
            loads = (self._loads[code] for code in (home.code, *cells) if not self._loads[code].stopped)
            return {
                load.code: (joined(h[1:] for h in load.clock.holds if h.shift == shift), load.full_skill)
                for load in loads
            }

        near = [*self._plant.walks[home.code]] if self._plant.move_at_breaks else []
        if last := next((run for run in reversed(home.past) if run.shift == shift), None):
            at_work = self._group(home.code, shift, (), open_to(near), [(home.code, last)], None)
            shared = _shared_with(last, None)
            yield replace(at_work, size=max(0, last.own_operators - bool(shared) - self._gone(home, last)))
            if shared:
                yield self._with_shares(replace(at_work, size=1), open_to([shared]), (home.code, last))
        reach = open_to([*near, *self._plant.shared_links[home.code]])
        if home.code in (new := self._group(home.code, shift, (), reach, [], None)).whole:
            # At most one crew starts the shift here, and one more joins it at a break.
            new = self._with_shares(
                replace(new, size=2 * len(home.ladder), firsts={home.code: ()}), reach, None
            )
            # It is all one which of two cells has the person, so only the first of a link offers them.
            yield replace(new, shares=tuple(link for link in new.shares if link.cells[0] == home.code))

    def _gone(self, home: Workload, last: Run) -> int:
        """Those of a cell's last crew who have since begun to work in another, and are counted there."""
        published = self._given.published
        return sum(
            any(run.shift == last.shift and run.start >= one.at for run in self._loads[one.to_cell].past)
            for one in (published.transfers if published else ())
            if (one.from_cell, one.shift) == (home.code, last.shift)
            and one.at >= last.end
            and one.to_cell in self._loads
        )

    def _with_shares(self, group: Group, open_to: OpenTo, last: tuple[str, Run] | None) -> Group:
        """A shared route lasts a whole shift, in which both cells run alike. A replan may let it go on."""
        links, home, shares = self._plant.shared_links[group.home], self._loads[group.home], []
        begun = any(hold.shift == group.shift and hold.begin < home.now for hold in home.clock.holds)
        going_on = None
        if last and last[0] == group.home and span_of(home, last[1])[1] == home.now:
            going_on = _shared_with(last[1], group.people[0].code if group.people else None)
        for other in (code for code in links if code == going_on or not (begun or last)):
            if (stays := self._whole_shift(group.shift, (group.home, other), open_to)) is None:
                continue
            if other == going_on:
                # They are in both cells already, so staying on in either takes no time.
                walks = {other: (walk_ms(links[other].minutes),)} if group.people else {}
                group = replace(group, whole={**group.whole, **stays}, firsts={**group.firsts, **walks})
            if all(group.whole.get(code) == own for code, own in stays.items()):
                shares.append(links[other])
        return replace(group, shares=tuple(shares)) if shares else group

    def _whole_shift(self, shift: str, cells: tuple[str, str], open_to: OpenTo) -> dict[str, Stays] | None:
        """What is left of the shift in each cell, if they run alike and that is just the person's time."""
        loads = [self._loads[code] for code in cells]
        one, other = ([s for s in load.clock.spells if s.code == shift] for load in loads)
        if one != other or any(s.copies_down for s in one) or not all(code in open_to for code in cells):
            return None
        stays = {}
        for load in loads:
            (spans, skill), held = open_to[load.code], joined(h[1:] for h in load.holds if h.shift == shift)
            if not held or clipped(spans, load.now, load.clock.total) != held:
                return None
            stays[load.code] = tuple(Stay(load.code, *span, skill) for span in held)
        return stays

    def _group(
        self,
        home: str,
        shift: str,
        people: tuple[Operator, ...],
        open_to: OpenTo,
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
        if coming and (other := _shared_with(coming[0][1], group.people[0].code)):
            kept = any({coming[0][0], other} == set(link.cells) for link in group.shares)
            return group.sharing(other).stays if kept and coming[0][0] == group.home else GONE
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
