from planner.services.counts.recording import list_actuals
from planner.services.plant.reads import get_plant
from planner.store.horizon.actuals import ActualFilter
from planner.store.paging import EVERYTHING
from tests.small_plant import MONDAY, TUESDAY
from tests.web.visitors import Visitor

ABSENCES, DAY = "/people/absences", f"/day/{MONDAY}"
SICK = {"operator": "op3", "from": str(MONDAY), "reason": "sick"}


def reasons(db):
    return [one.reason for one in get_plant(db).absences]


def test_only_planners_see_a_reason(planned, planner, viewer):
    assert "Sick" in planner.open(ABSENCES).press("Add absence", SICK).rows("Absences")[0]
    assert "op3 Sick" in planner.open(DAY).text
    for address in (ABSENCES, DAY, f"/week?date={MONDAY}"):
        assert "Sick" not in viewer.open(address).text
    assert "Reason" not in viewer.open(ABSENCES).text


def test_a_reason_outlives_entering_again_removing_and_undoing(planned, planner):
    page = planner.open(ABSENCES).press("Add absence", SICK).press("Add absence", SICK | {"reason": ""})
    assert reasons(planned) == ["sick"]
    page = page.press("Add absence", SICK | {"reason": "leave"})
    assert reasons(planned) == ["leave"]
    page = page.press("Undo").press("Remove the absence of op3")
    assert reasons(planned) == []
    page.press("Undo")
    assert reasons(planned) == ["sick"]


def test_an_absence_from_the_persons_page_keeps_its_reason_when_made_longer(planned, planner):
    person = f"{DAY}/person?operator=op3"
    planner.open(person).press("Will not come", {"reason": "training"})
    assert "Marked absent all day In training" in planner.open(person).text
    planner.open(person).press("Mark absent", {"to": str(TUESDAY)})
    assert set(reasons(planned)) == {"training"}
    assert max(one.last for one in get_plant(planned).absences) == TUESDAY


def test_an_unknown_reason_is_refused(planned, planner):
    assert planner.open(ABSENCES).press("Add absence", SICK | {"reason": "flu"}).status == 422
    assert reasons(planned) == []


def test_scrap_is_listed_and_outlives_a_correction(planned, app, time_machine):
    def stored():
        found = list_actuals(planned, ActualFilter(MONDAY, MONDAY), EVERYTHING).items
        return [(one.made, one.scrap) for one in found]

    time_machine.move_to(f"{TUESDAY}T12:00:00+00:00")
    page = Visitor(app, "planner").open(f"{DAY}/counts")
    page = page.press("Store count", {"cell": "A", "made": "400", "scrap": "7"})
    page = page.press("Store count", {"cell": "A", "made": "410"})
    assert stored() == [(410, 7)] and "Scrap: 7" in page.text
    page = page.press("Store count", {"cell": "A", "made": "410", "scrap": "0"})
    assert stored() == [(410, 0)]
    page = page.press("Undo")
    assert stored() == [(410, 7)]
    assert page.press("Store count", {"cell": "A", "made": "410", "scrap": "-1"}).status == 422
