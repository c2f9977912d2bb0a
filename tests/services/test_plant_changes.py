from datetime import date

import pytest

from planner.domain.errors import ConflictError, InputError
from planner.domain.pins import Pin
from planner.domain.roster import Absence
from planner.services.plans.pins import add_pin
from planner.services.plant.dated_entries import add_absence, remove_absence
from planner.services.plant.edits import apply_layout, remove_item
from planner.services.plant.reads import cell_ladders, get_plant
from planner.services.plant.relayout import Search, propose_layout
from planner.services.plant.station_orders import Layouts
from tests.small_plant import GRAPH_CELL, MONDAY, TUESDAY, crews, demand, plan, update

LISTED = GRAPH_CELL | {"order": ["a", "b", "c", "d"]}


def standing(db):
    cell, ladders = cell_ladders(db, "G")
    return "".join(cell.order), ladders.L[1].cycle_ms // 1000


def with_station(**station):
    others = [one for one in GRAPH_CELL["stations"] if one["code"] != station["code"]]
    return GRAPH_CELL | {"stations": [*others, station]}


def test_a_new_cell_with_a_graph_gets_the_best_order(small_db):
    update(small_db, cells=[GRAPH_CELL])
    assert standing(small_db) == ("acbd", 60)


def test_new_times_recompute_the_ladders_and_keep_the_order(small_db):
    update(small_db, cells=[LISTED])
    outcome = update(small_db, cells=[with_station(code="a", manual_s=35)])
    assert standing(small_db) == ("abcd", 75)
    assert outcome.changes.text == ["Cells: 1 changed (G)"]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (with_station(code="e", manual_s=5), "station 'e' is new"),
        (GRAPH_CELL | {"stations": GRAPH_CELL["stations"][:3]}, "station 'd' is removed"),
        (with_station(code="b", manual_s=40, after=["c"]), "puts 'b' before its predecessor 'c'"),
    ],
)
def test_stations_that_break_the_stored_order_need_an_order_or_a_relayout(small_db, cell, cause):
    update(small_db, cells=[LISTED])
    with pytest.raises(InputError, match=f"{cause}.*--relayout"):
        update(small_db, cells=[cell])
    assert standing(small_db) == ("abcd", 80)
    assert update(small_db, cells=[cell], layouts=Layouts(relayout=True)).changes.reordered == ("G",)


def test_a_proposal_stores_nothing_until_it_is_applied(small_db):
    # 450 a day takes a cycle of 60 s: out of reach in the old order, which makes 337.
    update(small_db, cells=[LISTED])
    demand(small_db, G=450)
    proposal = propose_layout(small_db, "G", Search(weighted=True))
    assert [(move.station, move.from_place, move.to_place) for move in proposal.moves] == [
        ("c", 3, 2),
        ("b", 2, 3),
    ]
    assert (proposal.old_need.shortfall, proposal.new_need.shortfall) == (113, 0)
    assert standing(small_db) == ("abcd", 80)
    apply_layout(small_db, "test", "G", proposal.new.line.order, proposal.old.line.order)
    assert standing(small_db) == ("acbd", 60)


def test_a_proposal_counts_the_operator_shifts_that_it_saves(small_db):
    # Both days need a cycle of 67.5 s or less: three operators in the old order, and two in the new.
    update(small_db, cells=[LISTED | {"max_operators": 3}])
    demand(small_db, G=450)
    demand(small_db, TUESDAY, G=400)
    proposal = propose_layout(small_db, "G", Search(weighted=True))
    assert (proposal.forecast_days, proposal.old_need.operator_shifts, proposal.operator_shifts_saved) == (
        2,
        6,
        2,
    )


def test_held_stations_and_chains_do_not_move(small_db):
    update(small_db, cells=[LISTED])
    assert propose_layout(small_db, "G", Search(hold=["b"])).moves == []
    assert "chain" in propose_layout(small_db, "A", Search()).notes[0]
    with pytest.raises(InputError, match="before its predecessor"):
        apply_layout(small_db, "test", "G", list("dcba"))


def test_importing_again_deletes_nothing_unless_asked(small_db):
    one = [{"code": "op3", "home": "A", "shift": "day"}]
    assert len(update(small_db, operators=one).plant.operators) == 4
    pruned = update(small_db, prune=True, operators=one)
    assert pruned.changes.text == ["Operators: 3 removed (op1, op2, op4)"]
    assert len(pruned.plant.cells) == 2


def test_nothing_is_removed_while_something_needs_it(small_db):
    update(small_db, cells=[LISTED])
    demand(small_db, G=1)
    add_pin(small_db, "test", Pin(MONDAY, "assign", "B", "op3"))
    before = get_plant(small_db)
    for part, code, cause in [
        ("cells", "G", "while it has demand, first on 2100-01-04"),
        ("cells", "B", r"operators\[op3\].home"),
        ("operators", "op3", "op3 works in B"),
    ]:
        with pytest.raises(ConflictError, match=cause):
            remove_item(small_db, "test", part, code)
    assert get_plant(small_db) == before


def test_coming_back_for_some_days_keeps_the_rest_of_an_absence(small_db):
    add_absence(small_db, "test", Absence("op1", MONDAY, date(2100, 1, 8)))
    plant = remove_absence(small_db, "test", Absence("op1", TUESDAY, date(2100, 1, 6))).plant
    assert [(away.first.day, away.last.day) for away in plant.absences] == [(4, 4), (7, 8)]


def test_skills_given_as_empty_are_none_and_not_the_default(small_db):
    update(small_db, operators=[{"code": "op1", "home": "A", "shift": "day", "skills": {}}])
    assert crews(plan(small_db).stored)["A"] == ["op2"]
