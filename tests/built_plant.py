"""A plant as it is really built, in one shift of 27,000 s.

| Cell | Has | Crew |
| --- | --- | --- |
| A | A U whose ends take 10 s | op1, and op2 who makes 3 parts here on each trip |
| B | A line of 20, 30 and 5 s | op2, who makes 1 |
| C | A line of 30, 90 and 30 s, with three copies of the second, and 20 minutes of set-up | op3 to op7 |
| D | Three stations of 30 s, and a caravan | op8, and op9 at 80 % of the pace |
"""

from tests import small_plant


def _cell(code, *seconds, second=None, **more):
    stations = [{"code": f"{code}{n}", "manual_s": time} for n, time in enumerate(seconds, 1)]
    stations[1] |= second or {}
    return {"code": code, "stations": stations, **more}


def store(db, roster=True):
    people = [
        {"code": f"op{n}", "home": home, "shift": "day", "skills": {home: "all"}}
        for n, home in enumerate("AACCCCCDD", 1)
    ]
    people[1]["skills"]["B"] = "all"
    people[8]["pace"] = {"D": 0.8}
    cells = [
        _cell("A", 5, 15, 15, 5, second={"machine_s": 10}),
        _cell("B", 20, 30, 5, layout="L", second={"machine_s": 40}),
        _cell("C", 30, 90, 30, layout="L", second={"copies": 3}),
        _cell("D", 30, 30, 30, caravan=2),
    ]
    document = small_plant.document(
        cells=cells,
        products=[{"code": "X", "cells": [{"cell": "C", "setup_minutes": 20}]}],
        neighbours=[{"cells": ["A", "B"], "walk_s": 4, "batch": 3}],
        operators=people if roster else [],
    )
    small_plant.update(db, **document)
    small_plant.demand(db, A=870, B=290, D=480)
    small_plant.demand(db, kind="product", X=860)
    return small_plant.plan(db, publish=True).stored.plan
