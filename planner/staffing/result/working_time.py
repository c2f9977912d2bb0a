"""What a plan says of the limits on working time."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from planner.domain.plan import Plan
from planner.domain.timesheet import breaches_in_words
from planner.domain.turns import Turns
from planner.staffing.problem.parts import Day
from planner.wording import Sentence


def with_working_time(day: Day, plan: Plan) -> Plan:
    entered = tuple(one for one in day.plant.overtime if one.date == plan.date and one.minutes)
    found = day.timesheet.with_overtime(plan.date, Turns.of(plan).overtime).breaches(plan.date)
    told = (*breaches_in_words(day.timesheet.plant, found), *_sent_home(day, plan))
    binding = tuple(one for one in found if one.binds)
    return replace(plan, overtime=entered, breaches=binding, warnings=(*told, *plan.warnings))


def _sent_home(day: Day, plan: Plan) -> Iterator[Sentence]:
    """Those of a crew whom a limit takes out of its overtime. Where the cell is short, it is all in reach."""
    cells = {one.cell: one for one in plan.cells}
    for stayers in day.stayers:
        cell, alike = cells[stayers.cell], defaultdict(list)
        crew = {one.operator for run in cell.runs if run.shift == stayers.shift for one in run.assignments}
        for code, (moment, rule) in stayers.leaving.items():
            if code in crew or cell.shortfall:
                alike[f"{moment:%H:%M}", rule].append(day.plant.operator_by_code[code].label)
        for (time, rule), names in alike.items():
            yield Sentence(
                "may_not_stay",
                operators=names,
                count=len(names),
                cell=cell.cell,
                time=time,
                rule=Sentence(rule),
            )
