import json
from contextlib import closing
from pathlib import Path

import pytest

from planner.server.factory import create_app
from planner.store.database import open_database
from tests.small_plant import MONDAY, contents

ONE = {"code": "P1", "manual_s": 5}


def cell(*stations, **fields):
    return {"cells": [{"code": "C", "stations": list(stations or [ONE]), **fields}]}


def shift(start, end, *breaks):
    return {
        "shifts": [
            {"code": "x", "start": start, "end": end, "breaks": [{"start": a, "end": b} for a, b in breaks]}
        ]
    }


CASES = [
    (
        cell(ONE | {"after": ["P2"]}, {"code": "P2", "manual_s": 5, "after": ["P1"]}),
        "precedence cycle: P1 → P2 → P1",
    ),
    (cell(ONE | {"after": ["P1"]}), "precedence cycle"),
    (cell(ONE | {"after": ["P9"]}), "cells[C].stations[P1].after: unknown station 'P9'"),
    (cell(ONE, ONE), "station code 'P1' is repeated"),
    ({"cells": cell()["cells"] * 2}, "cell code 'C' is repeated"),
    (cell(ONE | {"manual_s": -1}), "cells[C].stations[P1].manual_s: must not be negative"),
    (cell(ONE | {"machine_s": float("inf")}), "Infinity"),
    (cell(ONE | {"manual_s": float("nan")}), "NaN"),
    (cell(ONE | {"manual_s": 1e300}), "manual_s"),
    (cell(ONE | {"manual_s": True}), "must be a number"),
    (cell(ONE | {"manual_s": 0}), "every time is zero"),
    (cell(ONE | {"code": "P\x00"}), "control character"),
    (cell(ONE | {"manual": 5}), "unknown field 'manual'; did you mean 'manual_s'?"),
    (cell(efficiency=85), "cells[C].efficiency: is 85; the limit is 1"),
    (cell(layout="S"), "cells[C].layout"),
    (cell(order=["P1", "P1"]), "cells[C].order"),
    (cell(shifts=["night"]), "unknown shift 'night'"),
    (cell(max_operators=101), "the limit is 100"),
    (cell(*[ONE] * 1001), "1,001 stations; the limit is 1,000"),
    ({"cells": cell()["cells"] * 1001}, "1,001 cells; the limit is 1,000"),
    ({"operators": [{}] * 20_001}, "20,001 operators; the limit is 20,000"),
    (shift("14:00", "22:00", ("21:45", "22:15")), "break 21:45–22:15 lies outside its shift"),
    (shift("14:00", "25:00"), "shifts[x].end"),
    ({"timezone": "Europe/Pariss"}, "did you mean 'Europe/Paris'?"),
    (
        {"operators": [{"code": "o", "home": "A", "shift": "day", "skills": {"A": ["P5"]}}]},
        "unknown station 'P5'",
    ),
    ({"neighbours": [{"cells": ["A", "Z"]}]}, "unknown cell 'Z'"),
    ({"absences": [{"operator": "op1", "from": "2100-01-05", "to": "2100-01-04"}]}, "before it starts"),
]


@pytest.mark.mostly_slow(quick=5)
@pytest.mark.parametrize(("change", "cause"), CASES, ids=[cause for _, cause in CASES])
def test_a_bad_plant_is_refused_by_place_and_cause_and_nothing_is_stored(loaded, change, cause):
    token = loaded("token", "create", "mes", "--role", "admin").strip()
    Path("bad.json").write_text(json.dumps({"move_at_breaks": True, **change}))
    Path("good.csv").write_text(f"date,cell,quantity\n{MONDAY},A,1\n")
    with closing(open_database()) as db:
        before = contents(db)
        assert cause in loaded("import", "good.csv", "bad.json", exits=2)
        put = create_app(db).test_client().put
        answer = put(
            "/api/v1/plant", data=Path("bad.json").read_bytes(), headers={"Authorization": f"Bearer {token}"}
        )
        assert answer.status_code == 422 and cause in answer.json["detail"]
        assert contents(db) == before


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("import nowhere.csv", "nowhere.csv: cannot be read"),
        ("plan --date 2100-02-30", "must be a real date"),
        ("plan --days 367", "366"),
        ("plan --time-limit nan", "not a number"),
        ("show --date 2100-01-04", "has not been planned"),
        ("forecast set many --cell A", "must be a number"),
        ("what-if --layout A=S", "must be L or U"),
        ("absence add op9", "unknown operator 'op9'"),
        ("export ladders ladders.pdf", "must end in .xlsx or .csv"),
        ("backup nowhere/backup.db", "cannot be written"),
    ],
)
def test_a_bad_command_exits_2_with_the_cause(loaded, command, cause):
    assert cause in loaded(*command.split(), exits=2)


def test_planning_without_a_plant_says_how_to_start(planner):
    assert "import a plant file" in planner("plan", exits=2)
