"""The headcount plan. It plans no date: it holds the crews that demand takes against the roster."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from statistics import fmean

from planner.domain.demand import Demand
from planner.domain.headcount import By, HeadcountPeriod, HeadcountPlan, Heads, periods_of
from planner.domain.plant import Plant
from planner.domain.presence import presence_on
from planner.domain.progress import Progress
from planner.domain.running import working_day
from planner.domain.timesheet import week_of
from planner.staffing.headcount.advice import advice
from planner.staffing.headcount.needs import Balance, cell_need
from planner.wording import say


def headcount_plan(
    plant: Plant,
    dates: Sequence[date],
    demands: Mapping[date, Demand],
    by: By,
    absence_rate: float,
    balance: Balance,
    progress: Progress,
) -> HeadcountPlan:
    """`demands` has the dates that the forecast speaks for."""
    periods, each, rostered, employed = [], periods_of(dates, by), 0, 0
    for done, own in enumerate(each):
        progress(say("Working out the need"), done, len(each))
        roster = _Roster(plant, own)
        weeks = (day for week in periods_of(own, "week") for day in week_of(week[0]))
        known = {day: demands[day] for day in weeks if day in demands} if demands.keys() & own else {}
        periods.append(_period(plant, own, known, roster, absence_rate, balance))
        rostered, employed = rostered + roster.shifts, employed + roster.employed_dates
    per_head = (rostered / employed if rostered else 1) * (1 - absence_rate)
    return HeadcountPlan(by, absence_rate, periods, list(advice(plant, periods, per_head)))


class _Roster:
    """By home cell and date, the people who are `due` to work, and the shares of their shifts `on_leave`."""

    def __init__(self, plant: Plant, dates: Sequence[date]) -> None:
        self.due = Counter[tuple[str, date]]()
        self.on_leave = defaultdict[tuple[str, date], float](float)
        self.employed_dates = 0
        for day in dates:
            then = plant.on(day)
            open_cells = {cell.code for cell in then.cells if working_day(then, cell, day)}
            self.employed_dates += sum(
                one.employed_on(day) and one.home in open_cells for one in then.operators
            )
            for code, there in presence_on(then, day).items():
                key = then.operator_by_code[code].home, day
                self.due[key] += 1
                self.on_leave[key] += 1 - there.net_ms / there.shift.net_ms if there.away else 0
        self.shifts = self.due.total()


def _period(
    plant: Plant,
    dates: Sequence[date],
    demands: Mapping[date, Demand],
    roster: _Roster,
    absence_rate: float,
    balance: Balance,
) -> HeadcountPeriod:
    last, cells, by_date = plant.on(dates[-1]), {}, Counter[date]()
    has_roster = any(plant.on(day).operators for day in (dates[0], dates[-1]))
    staff = [one for one in last.operators if not one.temp]
    people = {one.code: one for day in (dates[0], dates[-1]) for one in plant.on(day).operators}.values()
    leavers = [one for one in people if one.last and dates[0] <= one.last <= dates[-1] and not one.temp]
    for code in {cell.code: None for day in dates for cell in plant.on(day).cells}:
        need = cell_need(plant, code, dates, demands, balance)
        # The people of a cell that has stopped for good are still there for others.
        days = list(need.people) or [day for day in dates if roster.due[code, day]]
        due, on_leave = (
            fmean([own[code, day] for day in days] or [0]) for own in (roster.due, roster.on_leave)
        )
        cells[code] = Heads(
            fmean(need.people.values() or [0]) if demands else None,
            max(need.people.values(), default=0) if demands else None,
            sum(one.home == code and one.employed_on(dates[-1]) for one in staff) if has_roster else None,
            sum(one.home == code for one in leavers),
            on_leave,
            (due - on_leave) * (1 - absence_rate) if has_roster else None,
            need.beyond_capacity,
        )
        by_date.update(need.people)
    whole = Heads._make(None if None in own else sum(own) for own in zip(*cells.values(), strict=True))
    peak = max(by_date.values(), default=0) if demands else None
    return HeadcountPeriod(dates[0], dates[-1], whole._replace(peak=peak), cells)
