import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import planner

ROOT = Path(__file__).parents[1]
MANUAL = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
PLANT = {
    "timezone": "Europe/Paris",
    "shifts": [{"code": "early", "start": "06:00", "end": "13:30"}],
    "cells": [{"code": "A", "stations": [{"code": f"P{n}", "manual_s": 30} for n in range(4)]}],
}


def test_the_manuals_example_runs_without_the_heavy_libraries(tmp_path, monkeypatch):
    (tmp_path / "plant.json").write_text(json.dumps(PLANT))
    (tmp_path / "forecast.csv").write_text("date,cell,quantity\n2027-01-04,A,450\n")
    example = re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1]
    loaded = "import sys; print({'flask', 'sqlalchemy', 'numba'} & set(sys.modules))"
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    lines = subprocess.check_output(
        [sys.executable, "-c", example + loaded], cwd=tmp_path, text=True
    ).splitlines()
    assert lines[0] == "2 operators, 0 units short"
    assert lines[1].startswith("A It takes 2 operators. Demand of 450 gives a takt of 60 s.")
    assert lines[2] == "set()"


def test_every_export_is_in_the_manual():
    assert {"balance", "plan_day", "Plant", "Demand", "Plan"} <= set(planner.__all__)
    for name in planner.__all__:
        assert getattr(planner, name).__name__ == name
        assert re.search(rf"\b{name}\b", MANUAL), name
    assert not hasattr(planner, "nothing")


def test_a_forecast_alone_is_no_plant(tmp_path):
    (tmp_path / "forecast.csv").write_text("date,cell,quantity\n2027-01-04,A,450\n")
    with pytest.raises(planner.InputError, match="no plant"):
        planner.read_files(tmp_path / "forecast.csv")
