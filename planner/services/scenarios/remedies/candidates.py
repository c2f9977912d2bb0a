"""The overtime, call-ins and trainings that are worth trying for a cell that is short."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from planner.domain.calendar import WorkedShift
from planner.domain.cell import Overtime
from planner.domain.plan import CellPlan, Plan
from planner.domain.plant import Plant
from planner.domain.presence import Presence, presence_on
from planner.domain.roster import Operator
from planner.domain.running import overtime_room, spells
from planner.domain.timesheet import Timesheet, Work
from planner.services.plant.value_edits import Lesson
from planner.staffing.analyses.learners import to_learn

_MINUTE = timedelta(minutes=1)


_MOST_OVERTIME = 240
_USUAL_OVERTIME = 60


@dataclass(frozen=True)
class Candidates:
    """For a plan that is up to date with this plant."""

    plant: Plant
    plan: Plan
    now: datetime
    timesheet: Timesheet

    def overtime(self, cell: CellPlan) -> Iterator[tuple[Overtime, int]]:
        """After each shift that is not over, the last first. Each has the minutes that it adds."""
        day, own = self.plan.date, self.plant.cell_by_code[cell.cell]
        ends = {spell.code: spell.end for spell in spells(self.plant, own, day)}
        for shift in reversed([shift for shift, end in ends.items() if end > self.now]):
            entered = self.plant.overtime_minutes.get((cell.cell, day, shift), 0)
            wanted = entered + (cell.explanation.overtime_minutes or _USUAL_OVERTIME)
            minutes = min(wanted, _MOST_OVERTIME, overtime_room(self.plant, own, day, shift))
            minutes = min(minutes, entered + self._may_stay(cell, shift, ends[shift]))
            if minutes > entered:
                yield Overtime(cell.cell, day, shift, minutes), minutes - entered

    def call_ins(self, cell: CellPlan) -> dict[str, list[Operator]]:
        """By shift, those who are off, in reach, rested and of use. Whoever knows most comes first."""
        if cell.own_reason not in ("staff", "skills"):
            return {}
        known = [(person, self._known(person, cell)) for person in self._in_reach(self._off, cell)]
        known.sort(key=lambda pair: (-len(pair[1]), pair[0].home != cell.cell))
        useful = [person for person, stations in known if stations]
        offered = {s.code: [one for one in useful if self._rested(one, s)] for s in self._wanting(cell)}
        return {shift: people for shift, people in offered.items() if people}

    def alike(self, people: Sequence[Operator]) -> list[list[Operator]]:
        """Those who can stand in for each other, so that one trial speaks for them all."""
        found: dict[object, list[Operator]] = {}
        for one in people:
            own = self._on_the_day.operator_by_code[one.code]
            found.setdefault((own.home, *sorted(own.skills.items()), *sorted(own.pace.items())), []).append(
                one
            )
        return list(found.values())

    def trainings(self, cell: CellPlan) -> list[tuple[Lesson, ...]]:
        """Alternatives: the lessons that the plan names, or else one for each person who could take it."""
        why, day = cell.explanation, self.plan.date
        if why.skill_gaps:
            return [tuple(Lesson(gap.operator, cell.cell, gap.stations, day) for gap in why.skill_gaps)]
        idle = {one.operator for one in self.plan.spare}
        wanting = {shift.code for shift in self._wanting(cell)}
        there = (code for code, one in self._there.items() if one.spans and one.shift.code in wanting)
        pupils = self._in_reach([self.plant.operator_by_code[code] for code in there], cell)
        pupils.sort(key=lambda one: (-len(self._known(one, cell)), one.code not in idle))
        return [
            (Lesson(one.code, cell.cell, stations, day),)
            for one in pupils
            if cell.own_reason in ("staff", "skills")
            and (stations := to_learn(one, cell.cell, why.missing_skills or cell.line.order, day))
            and not any(one.barred(cell.cell, code) for code in why.missing_skills)
        ]

    @cached_property
    def _on_the_day(self) -> Plant:
        return self.plant.as_on(self.plan.date)

    @cached_property
    def _there(self) -> dict[str, Presence]:
        return presence_on(self.plant, self.plan.date)

    @cached_property
    def _off(self) -> list[Operator]:
        day = self.plan.date
        away = {one.operator for one in self.plant.absences if one.first <= day <= one.last} | set(
            self._there
        )
        return [one for one in self.plant.operators if one.employed_on(day) and one.code not in away]

    def _in_reach(self, people: Sequence[Operator], cell: CellPlan) -> list[Operator]:
        homes = {cell.cell, *self.plant.walks[cell.cell]}
        return [one for one in people if one.home in homes]

    def _known(self, person: Operator, cell: CellPlan) -> set[str]:
        allowed = self._on_the_day.operator_by_code[person.code]
        return {code for code in cell.line.order if allowed.qualified(cell.cell, code)}

    def _rested(self, person: Operator, shift: WorkedShift) -> bool:
        return self.timesheet.allows(
            person.code, {self.plan.date: Work(shift.start, shift.end, shift.net_ms // 60_000)}
        )

    def _may_stay(self, cell: CellPlan, shift: str, end: datetime) -> int:
        """The further minutes that the limits on working time allow anyone of the shift's crew."""
        roster, day = self.timesheet.roster(self.plan.date), self.plan.date
        crew = {one.operator for run in cell.runs if run.shift == shift for one in run.assignments}
        each = (self.timesheet.latest_ends(code, day, roster[code]) for code in roster.keys() & crew)
        ends = [min(own.values(), default=end + _MOST_OVERTIME * _MINUTE) for own in each]
        return (max(ends) - end) // _MINUTE if ends else _MOST_OVERTIME

    def _wanting(self, cell: CellPlan) -> list[WorkedShift]:
        """The cell's shifts that are not over; of those, the ones that lack people, if any do."""
        day = self.plan.date
        held = {
            s.code for s in spells(self.plant, self.plant.cell_by_code[cell.cell], day) if s.end > self.now
        }
        lacking = held & {one.shift for one in self.plan.shifts if one.needed > one.working}
        return [shift for shift in self.plant.shifts_on(day) if shift.code in (lacking or held)]
