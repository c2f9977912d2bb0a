"""A plant that runs every day. The early and the late shift have 7.5 net hours, and the night has 8.

Cell A takes one person, who makes 30 an hour: 225 in the early shift, and 285 with two hours of overtime.
"""

from planner.domain.shifts import WEEKDAYS
from tests.history.site import LATE, MON, cell, operator
from tests.week import EARLY, NIGHT

LIMITS = {"rest_hours": 11, "day_hours": 10, "week_hours": 48, "days_in_a_row": 6}
RATES = {"currency": "EUR", "hour": 30, "overtime_hour": 37.5, "extra_shift_hour": 45, "temp_hour": 42}


def start(site, people=1, shift="early", shifts=(EARLY, LATE, NIGHT), **limits):
    """Everyone works this shift from Monday to Friday."""
    site.start(
        shifts=[one | {"weekdays": list(WEEKDAYS)} for one in shifts],
        cells=[cell("A", max_operators=1)],
        rotas=[{"code": "five", "from": str(MON), "days": [shift] * 5 + [None] * 2}],
        operators=[operator(n + 1, shift=None, rota="five") for n in range(people)],
        working_time=limits,
    )


def change_shift(site, day, shift, who="op1"):
    entry = {"operator": who, "date": str(day), "shift": shift}
    return site.send("POST", "shift-changes", entry).get("warnings", [])


def overtime(site, day, minutes, shift="early"):
    entry = {"cell": "A", "date": str(day), "shift": shift, "minutes": minutes}
    return site.send("POST", "overtime", entry).get("warnings", [])


def breaches(plan):
    return [(one["operator"], one["rule"], one["date"], one["hours"]) for one in plan.get("breaches", ())]


def staying(plan):
    """Who is in cell A's last run, and when that ends."""
    run = plan["cells"][0]["runs"][-1]
    return *(one["operator"] for one in run["routes"]), run["end"][11:16]


def is_published(site, day):
    return {200: True, 404: False}[site.api("GET", f"plans/{day}/published").status_code]


def is_stale(site, day):
    return site.get(f"plans/{day}")["stale"]


def on_one_line(text):
    return " ".join(text.split())
