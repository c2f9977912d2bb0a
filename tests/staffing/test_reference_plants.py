import csv
import json
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from planner.domain.demand import ForecastRow, demand_on
from planner.staffing.day import plan_day
from tests.reference import reference, reference_plant


def reference_day(name):
    plant, expected = (
        reference_plant(name),
        json.loads(reference("plants", name, "expected.json").read_text()),
    )
    rows = [
        ForecastRow(date.fromisoformat(row["date"]), "cell", row["cell"], Decimal(row["quantity"]))
        for row in csv.DictReader(reference("plants", name, "forecast.csv").read_text().splitlines())
    ]
    return plant, demand_on(plant, date.fromisoformat(expected["date"]), rows), expected


@pytest.mark.parametrize("name", ["six-cells", "six-cells-short", "twelve-cells", "hundred-cells"])
def test_whole_shifts_reach_the_proven_optimum(name):
    plant, demand, expected = reference_day(name)
    plan = plan_day(plant, demand)
    assert plan.optimal
    assert plan.weighted_shortfall == expected["weighted_shortfall"]
    assert plan.operators == expected["operators"]
    assert len(plan.transfers) == expected["transfers"]
    assert plan.shifts[0].needed == expected["whole_shift_need"]


@pytest.mark.slow
def test_moves_at_breaks_take_47_operators_where_whole_shifts_take_50():
    plant, demand, expected = reference_day("twelve-cells-breaks")
    plan = plan_day(plant, demand, time_limit_s=120)
    assert (plan.shortfall, plan.operators, plan.optimal) == (0, expected["operators"], True)
    assert plan.operators + plan.people_saved == expected["whole_shift_need"]


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize(
    ("name", "caravan", "people"),
    [("six-cells", 1, 28), ("twelve-cells", 1, 50), ("hundred-cells", 1, 445), ("hundred-cells", 2, 433)],
)
def test_shared_routes_and_caravans_reach_the_proven_optimum(name, caravan, people):
    plant, demand, _ = reference_day(name)
    links = tuple(replace(link, walk_ms=4000, batch=5) for link in plant.neighbours if caravan == 1)
    cells = tuple(replace(cell, caravan=caravan) for cell in plant.cells)
    plan = plan_day(
        replace(plant, operators=(), absences=(), neighbours=links, cells=cells), demand, time_limit_s=240
    )
    assert (plan.operators, plan.optimal) == (people, True)
