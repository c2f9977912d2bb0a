from dataclasses import replace

import pytest

from planner.domain.plan import REASONS, Explanation
from planner.services.plans.reads import get_plan
from planner.services.plans.remedies import Remedy, remedies
from tests.small_plant import MONDAY

FACTS = Explanation(overtime_minutes=30, bottleneck_station="P2", missing_skills=("P3",))
WORDS = {
    "bottleneck": "shorten station P2",
    "max_operators": "allow the cell a larger crew",
    "staff": "train or bring in more people",
    "skills": "train for P3",
    "closed": "move the demand to a time when the cell works",
    "pinned": "remove a pin",
}


def test_remedies_carry_their_facts_and_a_cell_that_is_not_short_has_none(planned):
    cell = get_plan(planned, MONDAY).plan.cells[0]
    assert remedies(cell) == []
    short = replace(cell, shortfall=5, reason="skills", explanation=FACTS)
    training = Remedy("train_for_cell", stations=("P3",))
    assert remedies(short) == [Remedy("overtime", minutes=30), Remedy("build_ahead"), training]
    assert remedies(replace(short, explanation=Explanation(), tied_short=5)) == [Remedy("train_for_cell")]


@pytest.mark.parametrize("reason", REASONS)
def test_the_day_words_the_remedies_of_every_reason(planned, planner, monkeypatch, reason):
    plan = get_plan(planned, MONDAY).plan
    short = replace(plan.cells[0], shortfall=5, reason=reason, explanation=FACTS)
    monkeypatch.setattr("planner.store.plans.StoredPlan.plan", replace(plan, cells=(short, *plan.cells[1:])))
    (shown,) = planner.open(f"/day/{MONDAY}").all("ul", "shortfalls")[0].all("li")
    assert shown.text.replace(" .", ".").endswith(
        f"Remedy 30 minutes of overtime, or build ahead, or {WORDS[reason]}."
    )
