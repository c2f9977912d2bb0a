from dataclasses import replace
from decimal import Decimal

import pytest

from planner.domain.demand import ForecastRow
from planner.domain.errors import ConflictError, InputError
from planner.domain.pins import Pin
from planner.domain.roster import Absence
from planner.services.plans.pins import add_pin, decide_transfer, remove_pin
from planner.services.plant.dated_entries import add_absence
from planner.services.scenarios.outlook import look_ahead
from planner.services.scenarios.scenario import Scenario
from planner.services.scenarios.what_if import what_if
from planner.store.pins import pins_between
from tests.small_plant import GRAPH_CELL, MONDAY, TUESDAY, contents, crews, demand, plan, update


def pins(db):
    with db.read() as connection:
        return [str(stored.pin) for stored in pins_between(connection, MONDAY, MONDAY)]


def test_rejecting_a_transfer_replaces_accepting_it_and_the_next_plan_obeys(small_db):
    plan(small_db)
    decide_transfer(small_db, "test", MONDAY, "op2", accept=True)
    assert pins(small_db) == ["op2 works in A"]
    rejected = decide_transfer(small_db, "test", MONDAY, "op2", accept=False)
    assert pins(small_db) == ["op2 does not work in A"]
    assert plan(small_db).stored.plan.shortfall == 225
    remove_pin(small_db, "test", rejected.id)
    assert plan(small_db).stored.plan.shortfall == 0


def test_a_pin_that_cannot_hold_is_refused_with_the_conflict(small_db):
    first = add_pin(small_db, "test", Pin(MONDAY, "assign", "B", "op2"))
    assert add_pin(small_db, "test", first.pin) == first
    with pytest.raises(ConflictError, match="op2 works in B"):
        add_pin(small_db, "test", Pin(MONDAY, "headcount", "A", operators=2))
    with pytest.raises(InputError, match="did you mean 'op3'"):
        add_pin(small_db, "test", Pin(MONDAY, "assign", "B", "OP3"))
    assert pins(small_db) == ["op2 works in B"]


def test_a_pin_undone_by_a_sick_call_blocks_neither_the_plan_nor_other_pins(small_db):
    add_pin(small_db, "test", Pin(MONDAY, "assign", "B", "op3"))
    add_absence(small_db, "test", Absence("op3", MONDAY, MONDAY))
    add_pin(small_db, "test", Pin(MONDAY, "assign", "A", "op2"))
    stored = plan(small_db).stored
    assert (crews(stored)["B"], list(map(str, stored.plan.pins_set_aside))) == (["op4"], ["op3 works in B"])


@pytest.mark.parametrize(
    ("change", "operators", "shortfall"),
    [
        ({}, 3, 0),
        ({"absent": ["op2"]}, 2, 225),
        ({"scale": Decimal("0.5")}, 2, 0),
        ({"rows": [ForecastRow(MONDAY, "cell", "B", Decimal(900))]}, 4, 0),
        ({"rows": [ForecastRow(MONDAY, "product", "X", Decimal(0))]}, 3, 0),
    ],
)
def test_what_if_compares_with_the_current_plan_and_stores_nothing(small_db, change, operators, shortfall):
    plan(small_db)
    before = contents(small_db)
    answer = what_if(small_db, Scenario(MONDAY, **change), 30)
    assert (answer.revision, answer.comparison.before.operators) == (1, 3)
    assert (answer.plan.operators, answer.plan.shortfall) == (operators, shortfall)
    assert answer.comparison.same == ((operators, shortfall) == (3, 0))
    assert contents(small_db) == before


def test_what_if_a_line_were_a_u(small_db):
    # Two on the U share a + d | b + c, 60 s each; on the line they take 80 s and make 337.
    crew = [{"code": f"g{n}", "home": "G", "shift": "day"} for n in (1, 2)]
    update(small_db, cells=[GRAPH_CELL | {"order": list("abcd")}], operators=crew)
    demand(small_db, TUESDAY, G=450)
    scenario = Scenario(TUESDAY, layouts={"G": "U"})
    answer = what_if(small_db, scenario, 30)
    assert (answer.revision, answer.comparison.before.shortfall, answer.plan.shortfall) == (None, 113, 0)
    with pytest.raises(InputError, match="unknown cell 'H'"):
        what_if(small_db, replace(scenario, layouts={"H": "U"}), 30)


def test_the_outlook_finds_the_training_that_covers_an_absence(small_db):
    add_absence(small_db, "test", Absence("op2", MONDAY, MONDAY))
    seen = look_ahead(small_db, [MONDAY, TUESDAY], trainings=2, time_limit_s=30)
    assert [(day.shortfall, day.forecast_missing) for day in seen.days] == [(225, False), (0, True)]
    assert [(one.cell, one.shortfall_removed) for one in seen.trainings] == [("A", 225)]
