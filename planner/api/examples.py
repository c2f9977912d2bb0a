"""The examples of the OpenAPI document. They fit together, and a test sends them."""

from typing import Any

DATE = "2027-01-04"

CELL: dict[str, Any] = {
    "code": "A",
    "name": "Pumps",
    "layout": "U",
    "efficiency": 0.9,
    "stations": [
        {"code": "P1", "manual_s": 30},
        {"code": "P2", "name": "Press", "manual_s": 24.5, "machine_s": 10, "after": ["P1"]},
        {"code": "P3", "manual_s": 28, "after": ["P1"]},
    ],
    "order": ["P1", "P2", "P3"],
}
SHIFT = {"code": "early", "start": "06:00", "end": "14:00", "breaks": [{"start": "10:00", "end": "10:30"}]}
PRODUCT = {"code": "X", "cells": [{"cell": "A", "per_unit": 1, "manual_s": {"P1": 32}}]}
NEIGHBOURS = {"cells": ["A", "B"], "minutes": 3}
OPERATOR = {
    "code": "op1",
    "name": "Operator 1",
    "home": "B",
    "shift": "early",
    "skills": {"A": "all", "B": "all"},
}
ABSENCE = {"operator": "op1", "from": "2027-01-07", "to": "2027-01-08"}
ROTA = {"code": "swap", "from": DATE, "days": ["early", "early", "early", None, None, None, None]}
SHIFT_CHANGE = {"operator": "op1", "date": "2027-01-16", "shift": "early"}
DOWNTIME = {"cell": "A", "from": "2027-01-13", "to": "2027-01-13", "start": "09:00", "end": "12:00"}
OVERTIME = {"cell": "A", "date": "2027-01-14", "shift": "early", "minutes": 45}
CALENDAR = {"holidays": "FR", "timezone": "Europe/Paris", "shifts": [SHIFT], "closed_dates": ["2027-01-01"]}
PLANT = {
    **CALENDAR,
    "cells": [CELL, {"code": "B", "layout": "L", "stations": [{"code": "P1", "manual_s": 30}]}],
    "products": [PRODUCT],
    "neighbours": [NEIGHBOURS],
    "rotas": [ROTA],
    "operators": [
        OPERATOR,
        {"code": "op2", "name": "Operator 2", "home": "A", "shift": "early"},
        {"code": "op3", "name": "Operator 3", "home": "B", "shift": "early"},
    ],
}
FORECAST = {
    "rows": [{"date": DATE, "product": "X", "quantity": 400}, {"date": DATE, "cell": "B", "quantity": 700}]
}
ACTUALS = {"rows": [{"date": "2025-01-06", "cell": "A", "made": 212, "time": "10:00"}]}
STOCK_COUNTS = {"rows": [{"date": "2025-01-07", "cell": "A", "stock": 40}]}
PIN = {"date": DATE, "kind": "assign", "cell": "A", "operator": "op1"}

IN_PATH = {"cells": "A", "products": "X", "operators": "op1", "shifts": "early", "rotas": "swap"}
"""The code that stands after each of these path segments."""
