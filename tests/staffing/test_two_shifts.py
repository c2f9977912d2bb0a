"""An ordinary plant: two shifts, and moves at breaks."""

import csv
import json
from datetime import date
from decimal import Decimal

import pytest

from planner.domain.demand import ForecastRow, demand_on
from planner.staffing.day import plan_day
from planner.wording import Sentence
from tests.reference import reference, reference_plant


@pytest.mark.slow
def test_the_first_days_have_proven_people_and_say_why_the_search_stopped():
    folder, plant = reference("hard-days", "two-shifts-8"), reference_plant("two-shifts-8", "hard-days")
    rows = [
        ForecastRow(date.fromisoformat(row["date"]), "cell", row["cell"], Decimal(row["quantity"]))
        for row in csv.DictReader((folder / "forecast.csv").read_text().splitlines())
    ]
    least = json.loads((folder / "expected.json").read_text())["operators_by_working_day"]
    for day, people in zip(sorted({row.date for row in rows})[:3], least, strict=False):
        plan = plan_day(plant, demand_on(plant, day, rows))
        assert (plan.shortfall, plan.operators, plan.operators_bound) == (0, people, people)
        # A busy machine may reach the limit first.
        reasons = [code for code in ("stalled", "unproven") if Sentence(code) in plan.warnings]
        assert len(reasons) == (0 if plan.optimal else 1)
        assert plan.people_proven == (reasons != ["unproven"])
