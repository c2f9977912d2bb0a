"""Teams, set-up, a trainee and a route through two cells, wherever a plan is shown."""

import csv
import io

import pytest

from planner.services.files.exports import export_file
from tests import built_plant, small_plant
from tests.small_plant import MONDAY

STEPS = (
    "Make 3 parts in A, one after the other.",
    "Keep room for 3 parts to wait between A1 and A2.",
    "Keep room for 3 parts to wait between A3 and A4.",
    "Make 1 part in B.",
)


def test_the_person_in_two_cells_has_one_card_one_chart_and_one_entry_on_the_phone(db, viewer):
    built_plant.store(db)
    (card,) = viewer.open(f"/day/{MONDAY}/cards", cell="B").all("article")
    assert [fact.text for fact in card.all("dd")] == ["06:00–14:00", "A + B", "93 s", "870", "290"]
    sheets = viewer.open(f"/day/{MONDAY}/charts").all("article")
    assert [sheet.all("h2")[0].text for sheet in sheets] == [*"ABCD", "A + B op2"]
    assert len(viewer.open(f"/day/{MONDAY}/charts", cell="B").all("article")) == 2
    (entry,) = viewer.open("/my-day", operator="op2", date=MONDAY).all("section", "duty")
    for shown in (card, sheets[-1], entry, viewer.open(f"/day/{MONDAY}")):
        assert all(step in shown.text for step in STEPS)
    assert "also in B" in viewer.open("/wall", date=MONDAY).text


def test_the_rest_of_the_crew_are_shown_their_own_routes_and_not_the_one_through_two_cells(db, viewer):
    built_plant.store(db)
    cards = viewer.open(f"/day/{MONDAY}/cards", cell="A").all("article")
    phones = [viewer.open("/my-day", operator=code, date=MONDAY) for code in ("op1", "op2", "op3")]
    for shown in (cards, phones):
        assert [STEPS[-1] in one.text for one in shown].count(True) == 1 < len(shown)


@pytest.mark.parametrize("roster", [True, False])
def test_the_person_in_two_cells_counts_once(db, viewer, roster):
    built_plant.store(db, roster)
    assert viewer.open(f"/day/{MONDAY}").stats["People needed"] == "9"
    assert len(viewer.open(f"/day/{MONDAY}/cards").all("article")) == 9
    assert sum(row["counted_here"] == "yes" for row in exported(db, "plans")) == 9


def test_a_card_tells_of_the_team_the_pace_and_the_set_up(db, viewer):
    built_plant.store(db)
    trainee, copied = (viewer.open(f"/day/{MONDAY}/cards", operator=code).text for code in ("op9", "op5"))
    assert "Your own round takes 112.5 s." in trainee and "of the standard pace" in trainee
    assert "The first 20 working minutes are for set-up." in copied


def test_a_cell_s_page_allows_for_set_up_and_copies(db, viewer):
    built_plant.store(db)
    page = viewer.open("/cell", code="C", date=MONDAY)
    assert (page.stats["Takt"], page.stats["Capacity with 5 a shift"]) == ("30 s", "860")
    assert [row.split()[-1] for row in page.rows("Routes")] == ["0"] * 5
    assert len(page.all("circle", "teamed")) == 2
    assert "90 s" not in next(row for row in viewer.open("/cells").rows("Cells") if row.startswith("C"))


def exported(db, what):
    return list(csv.DictReader(io.StringIO(export_file(db, what, "csv", MONDAY).content.decode("utf-8-sig"))))


def test_exports_give_a_round_s_wait_and_say_who_shares(db):
    built_plant.store(db)
    rows = {(row["cell"], row["operator"]): row for row in exported(db, "plans")}
    trip = [rows["B", "op2"][name] for name in ("also_in", "parts_per_trip", "trip_s", "idle_s")]
    assert (trip, rows["D", "op9"]["pace"], rows["C", "op5"]["setup_s"]) == (
        ["A", "1", "93", "0"],
        "0.8",
        "1200",
    )
    steps = exported(db, "ladders")
    assert min(float(row["idle_s"]) for row in [*rows.values(), *steps]) == 0
    assert max(row["shared_by"] for row in steps) == "3"


@pytest.mark.mostly_slow(quick=2)
@pytest.mark.parametrize("gone", ["op1", "op2", "op5"])
@pytest.mark.parametrize("since", [None, "11:00"])
def test_every_page_opens_after_a_replan_that_breaks_up_a_crew(db, planner, gone, since):
    built_plant.store(db)
    away = {"operator": gone, "from": str(MONDAY), "to": str(MONDAY)} | ({"start": since} if since else {})
    small_plant.update(db, absences=[away])
    assert small_plant.plan(db, publish=True, replan_from=720).stored.plan.replanned_from
    for address in (f"/day/{MONDAY}{tail}" for tail in ("", "/charts", "/cards", "/changes")):
        assert planner.open(address).status == 200
    for code in ("op1", "op2", "op4"):
        assert planner.open("/my-day", operator=code, date=MONDAY).status == 200


def test_the_horizon_says_what_other_ways_of_working_and_a_copy_would_give(db, viewer):
    # A and B each need a fifth of a person. C's 90 s station allows 300 of 500.
    times = {"A": 30, "B": 30, "C": 90}
    cells = [{"code": code, "stations": [{"code": "P1", "manual_s": time}]} for code, time in times.items()]
    small_plant.update(db, **small_plant.document(cells=cells, products=[], operators=[]))
    small_plant.demand(db, A=180, B=180, C=500)
    page = viewer.open("/horizon", date=MONDAY, days=1).follow("Ways of working").press("Find the savings")
    assert (
        "Routes through two cells 1 1 0 Neighbours with no walk given are 4 s apart"
        in page.rows("Savings")[1]
    )
    assert page.rows("Copies") == ["C P1 90 → 45 200 Mon 4 Jan"]
