"""Skills that have expired, and stations from which someone is barred, are no cover."""

import pytest

from planner.services.plant.reads import get_plant
from tests.small_plant import MONDAY, update
from tests.web.visitors import fields_of
from tests.week import at, document, person


@pytest.fixture(autouse=True)
def crew(db):
    people = [
        person("able") | {"skills_until": {"A": str(MONDAY)}},
        person("expired") | {"skills_until": {"A": "2100-01-03"}},
        person("kept") | {"restrictions": {"A": ["P2"]}},
    ]
    with at("09:00"):
        update(db, **document(operators=people))
        yield


def cover(page):
    return [one.text.lstrip("▲") for one in page.all("tfoot")[0].all("td")[-2:]]


def marks(page):
    rows = page.all("tbody")[0].all("tr")
    return {row.all("b")[0].text: len(row.all("small", "bad")) for row in rows}


def test_an_admin_sees_both_marked_and_neither_counted(admin):
    page = admin.open("/people/skills", code="A")
    assert cover(page) == ["2", "1"]
    assert marks(page) == marks(everyone := admin.open("/people")) == {"able": 0, "expired": 1, "kept": 1}
    assert [one.text.split()[1] for one in everyone.all(look="skill")] == ["All", "0/2", "1/2"]


def test_no_mark_or_count_gives_a_restriction_away(planner):
    page = planner.open("/people/skills", code="A")
    assert cover(page) == ["2", "2"]
    assert marks(page) == marks(everyone := planner.open("/people")) == {"able": 0, "expired": 1, "kept": 0}
    assert [one.text.split()[1] for one in everyone.all(look="skill")] == ["All", "0/2", "All"]


def test_an_expired_skill_is_unticked_and_a_barred_one_keeps_its_tick(admin):
    sent = fields_of(admin.open("/people/skills", code="A").form("Save skills")[0])
    assert (sent.getlist("skill:expired"), sent["was:skill:expired"]) == ([], "")
    assert sent["skill:kept"] == sent["was:skill:kept"] == "all"


def test_a_later_date_counts_the_skills_that_hold_then(admin):
    page = admin.open("/people/skills", code="A", valid_from="2100-01-11")
    assert cover(page) == ["1", "0"] and marks(page)["able"] == 1


@pytest.mark.parametrize(("ticked", "covered"), [("all", ["3", "2"]), ("at:P2", ["2", "2"])])
def test_a_tick_renews_an_expired_skill_at_the_ticked_stations(db, admin, ticked, covered):
    page = admin.open("/people/skills", code="A").press("Save skills", {"skill:expired": ticked})
    assert cover(page) == covered and marks(page)["expired"] == 0
    assert get_plant(db).operator_by_code["expired"].skills_until == {}
