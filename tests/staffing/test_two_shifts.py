"""An ordinary plant: two shifts, and moves at breaks."""

import csv
import json
from datetime import date
from decimal import Decimal
from unittest.mock import Mock

import pytest

from planner import plan_as_json
from planner.domain.demand import ForecastRow, demand_on
from planner.domain.progress import silent
from planner.staffing.budget import Budget
from planner.staffing.day import plan_day
from planner.staffing.solving import settling
from planner.staffing.solving.objectives import OBJECTIVES, TRANSFERS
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
        assert plan.people_proven and plan_as_json(plan)["people_proven"]


@pytest.mark.parametrize(
    ("limit_s", "cells", "patience_s"), [(2, 4, [3, 3]), (30, 4, [3, 3]), (30, 5, [3]), (90, 5, [6, 33])]
)
def test_a_small_part_gets_a_proof_under_any_limit_and_a_longer_limit_searches_on(
    monkeypatch, limit_s, cells, patience_s
):
    """The search never improves, and notes how long it may go without doing so."""
    tries = []
    search = Mock(proven=OBJECTIVES.index(TRANSFERS), score={TRANSFERS: 1}, bound=lambda _: 0)
    search.part.workloads, search.is_settled = range(cells), lambda goal: goal is not TRANSFERS
    search.improve = lambda goal, budget, depth: tries.append(depth.patience_s)
    monkeypatch.setattr(settling, "improve_in_windows", Mock())
    settling.Settling(OBJECTIVES, silent).settle([search], [TRANSFERS], Budget.of(limit_s), "")
    assert tries == patience_s
