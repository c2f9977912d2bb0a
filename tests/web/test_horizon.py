from decimal import Decimal

from planner.domain.demand import ForecastRow
from planner.services.demand import set_forecast
from planner.store.forecasts import RowFilter, find_rows
from tests import small_plant
from tests.small_plant import MONDAY, TUESDAY

HORIZON = f"/horizon?date={MONDAY}&days=2"
A, B, X = f"{MONDAY}:cell:0:A", f"{MONDAY}:cell:0:B", f"{TUESDAY}:product:0:X"


def forecast(db):
    with db.read() as connection:
        return {(row.date, row.item, row.shift): row.quantity for row in find_rows(connection, RowFilter())}


def test_demand_is_edited_in_place_and_then_planned(planned, planner):
    page = planner.open(HORIZON).press("Save demand", {A: "500", B: "", X: "12.5"})
    assert "3 quantities changed" in page.text and "stale" in page.text
    assert forecast(planned) == {(MONDAY, "A", None): 500, (TUESDAY, "X", None): Decimal("12.5")}
    # Only two people know A, and they make 450.
    rows = page.press("Plan these days").finished().rows("Crews by cell and day")
    assert rows == ["A Pumps 2 ▲ 50 of 500 1 13", "B no forecast no forecast"]


def test_an_edit_leaves_the_demand_tied_to_a_shift(planned, planner):
    rows = [
        ForecastRow(MONDAY, "cell", "A", Decimal(units), shift) for units, shift in ((100, None), (50, "day"))
    ]
    set_forecast(planned, "test", rows)
    page = planner.open(HORIZON).press("Save demand", {A: "120"})
    assert page.value("Save demand", f"{MONDAY}:cell:3:dayA") == ["50"]
    assert forecast(planned) == {(MONDAY, "A", None): 120, (MONDAY, "A", "day"): 50, (MONDAY, "B", None): 450}


def test_every_bad_quantity_is_named_and_nothing_typed_is_lost(planned, planner):
    before = forecast(planned)
    page = planner.open(HORIZON).press("Save demand", {A: "1,200", B: "-4", X: "7"})
    assert page.status == 422 and forecast(planned) == before
    assert (
        f"A on {MONDAY}: must be a number" in page.text
        and f"B on {MONDAY}: must not be negative" in page.text
    )
    assert [page.value("Save demand", name) for name in (A, B, X)] == [["1,200"], ["-4"], ["7"]]


def test_someone_else_s_demand_is_not_overwritten_unseen(planned, planner):
    page = planner.open(HORIZON)
    small_plant.demand(planned, A=300, B=310)
    page = page.press("Save demand", {A: "500"})
    assert page.status == 409 and "changed this to 300" in page.text
    page.press("Save demand")
    assert forecast(planned) == {(MONDAY, "A", None): 500, (MONDAY, "B", None): 310}


def test_a_viewer_asks_what_if_and_nothing_is_stored(planned, viewer):
    before = small_plant.contents(planned)
    form = viewer.open("/horizon/what-if", date=MONDAY)
    page = form.press("Compare", {"absent": ["op2"], "item0": "cell:B", "quantity0": "900", "turned": ["A"]})
    assert (page.stats["Demand"], page.stats["Units short"]) == ("1,350", "225")
    assert page.value("Compare", "absent") == ["op2"]
    for half in ("50", "50 %", "-50"):
        assert form.press("Compare", {"percent": half}).stats["People at work"] == "2"
    assert form.press("Compare", {"percent": "-150"}).status == 422
    assert small_plant.contents(planned) == before


def test_a_bad_what_if_keeps_its_form(planned, viewer):
    page = viewer.open("/horizon/what-if").press("Compare", {"date": "soon", "quantity1": "9"})
    assert page.status == 422 and "date: must be a real date" in page.text
    page = page.press("Compare", {"date": str(MONDAY)})
    assert "demand row 2: has a quantity but no product or cell" in page.text


def test_training_is_worked_out_only_when_asked(planned, viewer):
    small_plant.update(planned, absences=[{"operator": "op2", "from": str(MONDAY), "to": str(MONDAY)}])
    page = viewer.open("/horizon/training", date=MONDAY, days=1)
    assert not page.all("table")
    # Two stations of A are one of its two routes, which brings the output from 225 to 450.
    (training,) = page.press("Find the best trainings").rows("Trainings")
    assert training.endswith("225 Mon 4 Jan") and training.count("P") == 2
