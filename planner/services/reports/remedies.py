"""What would close a cell's shortfall, and the changes of input that would apply it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Literal

from planner.domain.calendar import WorkedShift
from planner.domain.cell import Overtime
from planner.domain.plan import CellPlan, Plan, Reason
from planner.domain.plant import Plant
from planner.domain.presence import Presence, presence_on, roster_on
from planner.domain.roster import Operator
from planner.domain.running import check_overtime, spells
from planner.services.plant.value_edits import Lesson
from planner.staffing.analyses.learners import to_learn

RemedyCode = Literal[
    "overtime",
    "build_ahead",
    "shorten_station",
    "train_for_cell",
    "cross_train",
    "call_in",
    "larger_crew",
    "remove_pin",
    "move_demand",
]


@dataclass(frozen=True)
class Remedy:
    """`stations` are those to shorten or to train for; a training with none is for the whole cell."""

    code: RemedyCode
    minutes: int | None = None
    stations: tuple[str, ...] = ()


def remedies(cell: CellPlan) -> list[Remedy]:
    """Alternatives to each other, the quickest to arrange first."""
    why = cell.explanation
    slowest = (why.bottleneck_station,) if why.bottleneck_station else ()
    lasting: dict[Reason, list[Remedy]] = {
        "bottleneck": [Remedy("shorten_station", stations=slowest)],
        "skills": [Remedy("call_in"), Remedy("train_for_cell", stations=why.missing_skills)],
        "staff": [Remedy("call_in"), Remedy("cross_train")],
        "max_operators": [Remedy("larger_crew")],
        "pinned": [Remedy("remove_pin")],
        "closed": [Remedy("move_demand")],
    }
    overtime = [] if why.overtime_minutes is None else [Remedy("overtime", minutes=why.overtime_minutes)]
    # Demand that is tied to a shift does not move.
    ahead = [Remedy("build_ahead")] * (cell.shortfall > cell.tied_short)
    return overtime + lasting[cell.reason] + ahead if cell.reason else []


_DAY = timedelta(days=1)
_REST = timedelta(hours=11)


@dataclass(frozen=True)
class Steps:
    """For a plan that is up to date with this plant."""

    plant: Plant
    plan: Plan
    now: datetime

    def overtime(self, cell: CellPlan) -> Overtime | None:
        """With what is already entered. None unless it is clear which crew stays on, and it has the room."""
        minutes, day = cell.explanation.overtime_minutes, self.plan.date
        if not (minutes and cell.runs) or (cell.tied_short and len({run.shift for run in cell.runs}) > 1):
            return None
        last = cell.runs[-1]
        held = spells(self.plant, self.plant.cell_by_code[cell.cell], day)
        if last.end <= self.now or any(one.code == last.shift and one.end > last.end for one in held):
            return None
        minutes += self.plant.overtime_minutes.get((cell.cell, day, last.shift), 0)
        if minutes * timedelta(minutes=1) >= _DAY:
            return None
        extra = Overtime(cell.cell, day, last.shift, minutes)
        return None if any(check_overtime(self.plant, [extra])) else extra

    def call_ins(self, cell: CellPlan) -> dict[str, list[Operator]]:
        """By shift, those who are off, in reach, rested and of use. Whoever knows most comes first."""
        if cell.reason not in ("staff", "skills"):
            return {}
        needed = set(cell.explanation.missing_skills)
        known = [(person, self._known(person, cell)) for person in self._in_reach(self._off, cell)]
        known.sort(key=lambda pair: (-len(pair[1]), pair[0].home != cell.cell))
        useful = [person for person, stations in known if stations and needed <= stations]
        offered = {s.code: [one for one in useful if self._rested(one, s)] for s in self._wanting(cell)}
        return {shift: people for shift, people in offered.items() if people}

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
            if (stations := to_learn(one, cell.cell, why.missing_skills, day))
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

    @cached_property
    def _beside(self) -> list[dict[str, WorkedShift]]:
        return [roster_on(self.plant, self.plan.date + step * _DAY) for step in (-1, 1)]

    def _in_reach(self, people: Sequence[Operator], cell: CellPlan) -> list[Operator]:
        homes = {cell.cell, *self.plant.walks[cell.cell]}
        return [one for one in people if one.home in homes]

    def _known(self, person: Operator, cell: CellPlan) -> set[str]:
        allowed = self._on_the_day.operator_by_code[person.code]
        return {code for code in cell.line.order if allowed.qualified(cell.cell, code)}

    def _rested(self, person: Operator, shift: WorkedShift) -> bool:
        others = (roster[person.code] for roster in self._beside if person.code in roster)
        return all(max(shift.start - other.end, other.start - shift.end) >= _REST for other in others)

    def _wanting(self, cell: CellPlan) -> list[WorkedShift]:
        """The cell's shifts that are not over; of those, the ones that lack people, if any do."""
        day = self.plan.date
        held = {
            s.code for s in spells(self.plant, self.plant.cell_by_code[cell.cell], day) if s.end > self.now
        }
        lacking = held & {one.shift for one in self.plan.shifts if one.needed > one.working}
        return [shift for shift in self.plant.shifts_on(day) if shift.code in (lacking or held)]
