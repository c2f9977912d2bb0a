"""Small plants for the tests. The usual shift has 27,000 net seconds, in stretches of 4 h and 3.5 h."""

from datetime import date
from decimal import Decimal

from planner.domain.cell import Cell
from planner.domain.demand import CellDemand, Demand
from planner.domain.line import Station
from planner.domain.plant import Plant
from planner.domain.roster import Neighbours, Operator
from planner.domain.shifts import Break, Shift

MONDAY = date(2027, 1, 4)
EARLY = Shift(360, 840, code="early", breaks=(Break(600, 630),))
LATE = Shift(840, 1320, code="late", breaks=(Break(1080, 1110),))


def cell(code, *seconds, **more):
    """By default four 30 s stations: a shift of one makes 225, of two or three 450, and of four 900."""
    times = seconds or (30, 30, 30, 30)
    stations = tuple(Station(f"P{place}", round(1000 * time)) for place, time in enumerate(times, 1))
    return Cell(code, stations, **more)


def person(code, home, *also, shift="early", **partial):
    skills = dict.fromkeys((home, *also), "all") | {
        cell: tuple(known.split()) for cell, known in partial.items()
    }
    return Operator(code, home, shift, skills=skills)


def plant(*cells, people=(), links="", minutes=3, shifts=(EARLY,), timezone="Europe/Paris", **more):
    """`links` is as in "AB BC"."""
    neighbours = tuple(Neighbours(tuple(pair), Decimal(minutes)) for pair in links.split())
    return Plant(timezone, tuple(shifts), cells, neighbours=neighbours, operators=tuple(people), **more)


def demand(day=MONDAY, **units):
    return Demand(day, {code: n if isinstance(n, CellDemand) else CellDemand(n) for code, n in units.items()})


def of(plan, code):
    return next(one for one in plan.cells if one.cell == code)


def crews(plan, code):
    return [run.operators for run in of(plan, code).runs]


def routes(plan, code, run=0):
    return {one.operator: " ".join(one.route.stations) for one in of(plan, code).runs[run].assignments}


def moves(plan):
    return sorted((one.operator, one.from_cell, one.to_cell) for one in plan.transfers)
