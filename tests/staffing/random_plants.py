"""Seeded plants that are small enough for brute force."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from itertools import combinations

from planner.domain.cell import Cell, Downtime, Overtime
from planner.domain.demand import CellDemand, Demand
from planner.domain.line import Station, Walking
from planner.domain.pins import Pin
from planner.domain.plant import Plant
from planner.domain.product import CellUse, Product
from planner.domain.roster import Absence, Neighbours, Operator, Rota, ShiftChange
from planner.domain.shifts import Break, Hours, Shift
from tests.staffing.plants import MONDAY

SUNDAY = MONDAY - timedelta(days=1)


def random_plant(random, *, cells=3, people=5, shifts=1, breaks=0, partial=0.0):
    made = [_cell(random, code, shifts) for code in "ABC"[:cells]]
    pauses = (Break(480, 485), Break(600, 630))[: breaks or 2]
    worked = (
        Shift(360, 840, code="early", breaks=pauses),
        Shift(840, 1200, code="late", breaks=(Break(960, 970),)),
    )
    links = [
        Neighbours(pair, Decimal(random.choice(("0", "2", "2.5", "5", "12"))))
        for pair in combinations("ABC"[:cells], 2)
        if random.random() < 0.8
    ]
    roster = []
    for number in range(people):
        home = random.choice(made)
        skills = {c.code: _skill(random, c, partial) for c in made if c is home or random.random() < 0.7}
        roster.append(Operator(f"op{number}", home.code, random.choice(worked[:shifts]).code, skills=skills))
    return Plant(
        "Europe/Paris", worked[:shifts], tuple(made), (), bool(breaks), (), tuple(links), tuple(roster)
    )


def _cell(random, code, shifts):
    stations = tuple(
        Station(f"P{place}", 1000 * random.randint(5, 40), random.choice((0, 0, 0, 0, 25_000)))
        for place in range(random.randint(2, 5))
    )
    return Cell(
        code,
        stations,
        layout=random.choice("LU"),
        efficiency=Decimal(random.choice(("1", "0.85"))),
        priority=random.randint(1, 3),
        max_operators=random.randint(2, 4),
        shifts=("early",) if shifts > 1 and random.random() < 0.2 else None,
        walking=Walking() if random.random() < 0.3 else None,
    )


def _skill(random, cell, partial):
    if random.random() >= partial:
        return "all"
    return tuple(code for code in cell.line.order if random.random() < 0.7)


def random_demand(random, plant):
    """About as much as the roster can make, so that some days are short and some have people to spare."""
    cells = {}
    for cell in plant.cells:
        people = random.uniform(0.1, 1.3) * (len(plant.operators) or 4) / len(plant.cells)
        units = 0 if random.random() < 0.1 else int(people * 23_000_000 / cell.line.work_ms)
        tied = {}
        if len(plant.shifts) > 1 and units > 2:
            tied = {s.code: random.randint(1, units // 2) for s in plant.shifts if random.random() < 0.25}
        cells[cell.code] = CellDemand(units, tied)
    return Demand(MONDAY, cells)


def random_pins(random, plant, count):
    def one():
        cell, other = (c.code for c in random.sample(plant.cells, 2))
        shift = random.choice([None, *plant.shift_by_code])
        choices = [
            Pin(MONDAY, "headcount", cell, operators=random.randint(0, 3), shift=shift),
            Pin(MONDAY, "forbid", cell, from_cell=other),
        ]
        for operator in random.sample(plant.operators, min(1, len(plant.operators))):
            choices += [
                Pin(MONDAY, "assign", cell, operator.code),
                Pin(MONDAY, "assign", cell, operator.code, part_shift=True),
                Pin(MONDAY, "forbid", cell, operator.code),
            ]
        return random.choice(choices)

    return list(dict.fromkeys(one() for _ in range(count)))


def real_week(random, plant):
    """The plant with three kinds of input that cut a day up, and some that move people's shifts."""
    kinds = random.sample(("day shift", "absence", "absence", "downtime", "overtime", "hours", "night"), 3)
    shifts, people, more = list(plant.shifts), list(plant.operators), {}

    def times():
        start, end = sorted(random.sample((420, 480, 540, 615, 630, 720, 840, 870, 1020), 2))
        return random.choice(((start, end), (start, end), (start, None), (None, end)))

    if "day shift" in kinds:
        day = Shift(450, random.choice((720, 960)), code="day", breaks=(Break(660, 675),))
        shifts.insert(random.choice((0, len(shifts))), day)
    if "night" in kinds:
        shifts.append(Shift(1320, 390, code="night", hours=(Hours(dates=(SUNDAY,), start=1320, end=390),)))
    if "hours" in kinds:
        when = random.choice(({"weekdays": ("mon",)}, {"dates": (MONDAY,)}))
        shifts[0] = replace(shifts[0], hours=(Hours(start=shifts[0].start, end=700, **when),))
    codes = [shift.code for shift in shifts]
    if people:
        more["rotas"] = (
            Rota("swap", SUNDAY, tuple(random.choice([*codes, *codes, None]) for _ in range(3))),
        )
        people[0] = replace(people[0], rota="swap", last=random.choice((None, MONDAY, MONDAY, SUNDAY)))
        more["shift_changes"] = (ShiftChange(people[-1].code, MONDAY, random.choice(codes)),)
        away = (
            Absence(random.choice(people).code, MONDAY, MONDAY, *times())
            for kind in kinds
            if kind == "absence"
        )
        more["absences"] = tuple(away)
    if "downtime" in kinds:
        more["downtime"] = (Downtime(random.choice(plant.cells).code, MONDAY, MONDAY, *times()),)
    if "overtime" in kinds:
        more["overtime"] = (Overtime(random.choice(plant.cells).code, MONDAY, random.choice(codes), 45),)
    if "hours" in kinds and shifts[0].hours[0].dates and random.random() < 0.3:
        more["closed_dates"] = (MONDAY,)
    cells = tuple(replace(cell, max_operators=min(cell.max_operators, 3)) for cell in plant.cells)
    return replace(plant, shifts=tuple(shifts), operators=tuple(people), cells=cells, **more)


def as_built(random, plant, demand, kinds):
    """The plant and its demand with some of: teams, people (pace and limits), set-up and shared routes."""
    cells, people, links, products = plant.cells, plant.operators, plant.neighbours, ()

    def with_teams(cell):
        stations = tuple(replace(s, copies=random.choice((1, 1, 2, 3))) for s in cell.stations)
        return replace(cell, stations=stations, caravan=random.choice((1, 1, 2)))

    def limited(person):
        cell = random.choice(cells)
        limit = random.choice(
            (
                {"pace": {cell.code: Decimal(random.choice(("0.5", "0.7", "0.95")))}},
                {"pace": {person.home: Decimal("0.7")}},
                {"restrictions": {cell.code: random.choice(("all", (random.choice(cell.line.order),)))}},
                {"skills_until": {cell.code: random.choice((SUNDAY, MONDAY))}},
                {},
            )
        )
        return replace(person, **limit)

    if "teams" in kinds:
        cells = tuple(map(with_teams, cells))
    if "people" in kinds:
        people = tuple(map(limited, people))
    if "shared" in kinds:
        links = tuple(
            replace(n, walk_ms=random.choice((0, 4000, 9000)), batch=random.randint(1, 3)) for n in links
        )
    if "set-up" in kinds:
        uses = (CellUse(c.code, setup_minutes=Decimal(random.choice((0, 20, 90, 150, 500)))) for c in cells)
        products = (Product("X", tuple(uses)),)
        demand = Demand(demand.date, {c: replace(one, mix={"X": 1}) for c, one in demand.cells.items()})
    return replace(plant, cells=cells, operators=people, neighbours=links, products=products), demand


def with_machines(random, plant):
    """Each cell gets a long machine with three copies, and a crew of at most two."""

    def built(cell):
        slowest = max(station.total_ms for station in cell.stations)
        first = replace(cell.stations[0], machine_ms=random.choice((2, 3, 4)) * slowest, copies=3)
        return replace(cell, stations=(first, *cell.stations[1:]), max_operators=min(2, len(cell.stations)))

    return replace(plant, cells=tuple(map(built, plant.cells)))


def machines_down(random, plant, day):
    """For all of the date or a part of it, which may begin or end in a break."""
    times = [(None, None), (480, 720), (555, None), (None, 615), (610, 900), (850, 1000)]
    stops = (
        Downtime(cell.code, day, day, *random.choice(times), station.code, random.randint(1, station.copies))
        for cell in random.choices(plant.cells, k=random.randint(1, 2))
        for station in [max(cell.stations, key=lambda one: one.copies)]
    )
    return replace(plant, downtime=tuple(dict.fromkeys((*plant.downtime, *stops))))
