"""The cells and dates whose own measures can lessen a shortfall. A large search keeps to these."""

from collections.abc import Iterator, Sequence
from datetime import date

from planner.domain.components.lead_times import LeadTimes
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.running import working_day
from planner.staffing.levelling.rolled import Key


def near_shortfall(plant: Plant, plans: Sequence[Plan], dates: Sequence[date]) -> set[Key]:
    """Those that are short, the dates that may build ahead for them, and the same of their feeders."""
    lead_times, found = LeadTimes(plant), set[Key]()
    wanted = [(one.cell, plan.date) for plan in plans for one in plan.cells if one.shortfall]
    seen = set(wanted)
    while wanted:
        code, due = wanted.pop()
        for day in _building_for(plant, code, due, dates):
            found.add((code, day))
            sources = (one for own in plant.on(day).levels for one in lead_times.sources(code, own, day))
            new = {(one.cell, one.made_by) for one in sources} - seen
            seen |= new
            wanted += new
    return found


def _building_for(plant: Plant, code: str, due: date, dates: Sequence[date]) -> Iterator[date]:
    """With the days off in between, which may be opened."""
    cell = plant.on(due).cell_by_code.get(code)
    left = cell.build_ahead_days if cell else 0
    for day in sorted((day for day in dates if day <= due), reverse=True):
        if day < due and not left:
            return
        yield day
        left -= bool(cell and day < due and working_day(plant.on(day), cell, day))
