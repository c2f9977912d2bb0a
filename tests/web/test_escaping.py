"""Names and codes stay text, in HTML and in SVG, and any code makes a working link."""

from urllib.parse import parse_qs, urlsplit

from planner.services.access.grants import create_token
from tests import small_plant
from tests.small_plant import MONDAY
from tests.web import plants
from tests.web.plants import HOSTILE, ODD_CODE
from tests.web.visitors import Visitor
from tests.week import at


def assert_inert(page):
    """The parser has already checked that every element is closed where it should be."""
    assert [script.attributes.get("src") for script in page.all("script")] == ["/static/board/board.js"], (
        page.address
    )
    assert all(image.attributes["src"].endswith("icon.svg") for image in page.all("img"))
    assert not page.all("style")
    for element in page.all():
        assert not [name for name in element.attributes if name == "style" or name.startswith("on")]
        assert element.attributes.get("href", "/")[0] in "/#"


def crawl(visitor, *first):
    """One page for each kind of address that the links lead to."""
    waiting, seen = list(first), set()
    while waiting:
        parts = urlsplit(address := waiting.pop(0))
        kind = parts.path, frozenset(parse_qs(parts.query))
        elsewhere = parts.path.startswith(("/data/", "/api/")) or (
            "/day/" in parts.path and str(MONDAY) not in parts.path
        )
        if parts.path and kind not in seen and not elsewhere:
            seen.add(kind)
            page = visitor.open(address.partition("#")[0])
            waiting += [link.attributes["href"] for link in page.all("a")]
            yield page


def test_every_page_shows_hostile_names_as_text(db, admin):
    plants.hostile(db)
    create_token(db, "test", HOSTILE, "viewer")
    admin.open(f"/day/{MONDAY}").press("Mark absent", {"operator": f"0{HOSTILE}"}).press("Replan").finished()
    pages = list(crawl(admin, f"/day/{MONDAY}", f"/my-day?date={MONDAY}"))
    for page in pages:
        assert page.status == 200, page.address
        assert_inert(page)
    named = {urlsplit(page.address).path for page in pages if HOSTILE in page.text}
    day = [f"/day/{MONDAY}{part}" for part in ("", "/changes", "/charts", "/cards")]
    cell = ["/cells", "/cell", "/cell/stations", "/cell/relayout"]
    people = ["/people", "/people/skills", "/people/absences", "/wall", "/access"]
    assert named >= {*day, *cell, *people, "/horizon", "/horizon/what-if"}
    assert any(HOSTILE in drawing.text for page in pages for drawing in page.all("svg"))


def test_every_answer_to_a_form_shows_hostile_names_as_text(db, admin):
    plants.hostile(db)
    day = admin.open(f"/day/{MONDAY}")
    answers = [
        admin.open("/my-day", operator=f"0{HOSTILE}", date=MONDAY),
        day.press("Pin person", {"operator": f"3{HOSTILE}", "cell": ODD_CODE}),
        day.press("Mark absent", {"operator": f"1{HOSTILE}"}),
        day.press("Mark absent", {"operator": f"2{HOSTILE}", "start": "10:00"}),
        day.press("Set overtime", {"cell": ODD_CODE, "shift": f"s{HOSTILE}", "minutes": "5"}),
        day.press("Mark down", {"cell": f"c{HOSTILE}", "start": "13:00"}),
        day.press("Mark down", {"cell": ODD_CODE, "start": HOSTILE}),
        day.press("Change shift", {"operator": f"2{HOSTILE}", "shift": f"s{HOSTILE}"}),
        admin.open("/horizon/what-if", date=MONDAY).press("Compare", {"absent": [f"0{HOSTILE}"]}),
        admin.open("/horizon/training", date=MONDAY, days=1).press("Find the best trainings"),
        admin.open("/cell/relayout", code=f"c{HOSTILE}").press("Make a proposal").finished(),
        admin.upload(**{"<img src=x onerror=x>": "date,cell,quantity\n2100-01-04,<script>x</script>,1\n"}),
        admin.open("/cell", code="<script>x</script>"),
    ]
    for page in answers:
        assert_inert(page)
        assert "<script>x</script>" in page.text, page.address


def test_counts_and_targets_show_hostile_names_as_text(db, admin):
    plants.hostile(db)
    with at("09:00"):
        admin = Visitor(admin.client.application, "admin")
        day, cell = admin.open(f"/day/{MONDAY}"), f"c{HOSTILE}"
        answers = [
            day.press("Store count", {"cell": cell, "made": "1", "time": "08:00"}),
            day.press("Store count", {"cell": ODD_CODE, "made": HOSTILE}),
            day.press("Set stock", {"cell": cell, "stock": "5"}),
        ]
        small_plant.plan(db, publish=True)
        answers += map(admin.open, ("/horizon", "/wall", "/cells"))
    for page in answers:
        assert_inert(page)
        assert "<script>x</script>" in page.text, page.address
    assert "Due, target and stock" in answers[3].text and answers[4].all("dl", "hourly")


def test_grids_save_under_any_code(db, admin):
    plants.hostile(db)
    before = small_plant.contents(db)
    times = admin.open("/cell/stations", code=ODD_CODE).press("Save times", {f"manual:1{HOSTILE}": "9"})
    skills = admin.open("/people/skills", code=ODD_CODE).press(
        "Save skills", {f"skill:0{HOSTILE}": [f"at:1{HOSTILE}"]}
    )
    demand = admin.open("/horizon", date=MONDAY).press("Save demand", {f"{MONDAY}:cell:0:{ODD_CODE}": "8"})
    assert [page.status for page in (times, skills, demand)] == [200] * 3
    after = small_plant.contents(db)
    assert all(before[table] != after[table] for table in ("stations", "operators", "forecasts"))
