"""Names and codes stay text, in HTML and in SVG, and any code makes a working link."""

from urllib.parse import parse_qs, quote, urlencode, urlsplit

import pytest
from werkzeug.datastructures import MultiDict

from planner.services.access.tokens import create_token
from planner.web.editing.catalogue import FORMS
from tests import small_plant
from tests.small_plant import MONDAY
from tests.web import plants
from tests.web.plants import HOSTILE, ODD_CODE
from tests.web.visitors import Page, Visitor, fields_of
from tests.week import at

DAY = f"/day/{MONDAY}"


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


def views(app, method):
    rules = (rule for rule in app.url_map.iter_rules() if rule.endpoint.startswith("board."))
    return [rule for rule in rules if method in rule.methods and rule.endpoint != "board.static"]


def view_of(app, address, method="GET"):
    return app.url_map.bind("").match(urlsplit(address).path, method)[0]


def guessed(rule, **query):
    """An address of the route, for one that no page leads to."""
    values = {argument: MONDAY if argument == "day" else 1 for argument in rule.arguments}
    return f"{rule.build(values)[1]}?{urlencode(query)}"


def crawl(visitor, *first):
    """One page for each kind of address that the links lead to."""
    waiting, seen = list(first), set()
    while waiting:
        parts = urlsplit(address := waiting.pop(0))
        if (
            not parts.path
            or parts.path.startswith("/api/")
            or ("/day/" in address and str(MONDAY) not in address)
        ):
            continue
        kind = view_of(visitor.client.application, address), frozenset(parse_qs(parts.query))
        if kind not in seen:
            seen.add(kind)
            response = visitor.client.get(address.partition("#")[0], follow_redirects=True)
            if response.mimetype == "text/html":
                page = Page(visitor, response)
                waiting += [
                    link.attributes["href"] for link in page.all("a") if "hreflang" not in link.attributes
                ]
                yield page


def hostile_pages(db, admin):
    plants.hostile(db)
    create_token(db, "test", HOSTILE, "viewer")
    admin.open(f"{DAY}/person", operator=f"0{HOSTILE}").press("Will not come").finished()
    asked = (f"{DAY}/remedy?{urlencode({'cell': ODD_CODE})}", f"{DAY}/counts")
    return list(crawl(admin, DAY, f"/my-day?date={MONDAY}", *asked))


@pytest.mark.slow
def test_every_page_shows_hostile_names_as_text(app, db, admin):
    pages = hostile_pages(db, admin)
    for page in pages:
        assert page.status == 200, page.address
        assert_inert(page)
    named = {urlsplit(page.address).path for page in pages if HOSTILE in page.text}
    day = [f"/day/{MONDAY}{part}" for part in ("", "/changes", "/charts", "/cards")]
    day += [f"{DAY}/{step}" for step in ("away", "person", "down", "counts")]
    cell = ["/cells", "/cell", "/cell/stations", "/cell/relayout"]
    people = ["/people", "/people/skills", "/people/absences", "/wall", "/access"]
    assert named >= {*day, *cell, *people, "/horizon", "/horizon/what-if"}
    assert named >= {form.path for form in FORMS if form.adding and form.name != "closed_dates"}
    assert any(HOSTILE in drawing.text for page in pages for drawing in page.all("svg"))

    # Every route, linked or not: with codes that are stored, and with markup for every argument.
    known = {"code": ODD_CODE, "cell": ODD_CODE, "operator": f"0{HOSTILE}", "date": MONDAY, "days": 1}
    for rule in views(app, "GET"):
        for query in (known, dict.fromkeys([*known, "of", "find", "then", "shift", "page"], HOSTILE)):
            assert_harmless(admin, admin.client.get(guessed(rule, **query)))


def assert_harmless(visitor, response):
    assert response.status_code < 500, response.request.full_path
    if response.status_code in (302, 303) and response.location.startswith("/"):
        response = visitor.client.get(response.location, follow_redirects=True)
    if response.mimetype == "text/html" and response.status_code not in (302, 303):
        assert_inert(Page(visitor, response))


@pytest.mark.slow
def test_every_route_that_takes_a_form_shows_typed_markup_as_text(app, db, admin):
    """Each gets a form of its own, if a page has one, with markup in all that can be typed."""
    found = {}
    for page in hostile_pages(db, admin):
        for form in (form for form in page.all("form") if form.attributes.get("method") == "post"):
            action = form.attributes["action"].partition("#")[0]
            fields = fields_of(form)
            for given in (one.attributes for one in form.all("input")):
                if given.get("type") not in ("hidden", "file"):
                    fields.setlist(given["name"], [HOSTILE] * max(1, len(fields.getlist(given["name"]))))
            found[view_of(app, action, "POST")] = action, fields
    assert len(found) > len(FORMS)
    # A removal would take away what the other forms are about.
    for rule in sorted(views(app, "POST"), key=lambda rule: "remove" in rule.endpoint):
        anything = dict.fromkeys(("code", "of", "cell", "operator", "shift", "name", "undo"), HOSTILE)
        action, fields = found.get(rule.endpoint, (guessed(rule, **anything), MultiDict(anything)))
        visitor = Visitor(app, "admin")
        fields["csrf"] = visitor.csrf
        assert_harmless(visitor, visitor.client.post(action, data=fields))


def test_every_answer_to_a_form_shows_hostile_names_as_text(db, admin):
    plants.hostile(db)
    day = admin.open(f"/day/{MONDAY}")
    answers = [
        admin.open("/my-day", operator=f"0{HOSTILE}", date=MONDAY),
        day.press("Pin person", {"operator": f"3{HOSTILE}", "cell": ODD_CODE}),
        admin.open(f"{DAY}/person", operator=f"1{HOSTILE}").press("Will not come"),
        admin.open(f"{DAY}/person", operator=f"2{HOSTILE}").press("Mark absent", {"start": "10:00"}),
        day.press("Set overtime", {"cell": ODD_CODE, "shift": f"s{HOSTILE}", "minutes": "5"}),
        admin.open(f"{DAY}/down", cell=f"c{HOSTILE}").press("Mark down", {"start": "13:00"}),
        admin.open(f"{DAY}/down", cell=ODD_CODE).press("Mark down", {"start": HOSTILE}),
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
        day, cell = admin.open(f"{DAY}/counts"), f"c{HOSTILE}"
        answers = [
            day.press("Store count", {"cell": cell, "made": "1", "time": "08:00"}),
            day.press("Store count", {"cell": ODD_CODE, "made": HOSTILE}),
            day.press("Set stock", {"cell": cell, "stock": "5"}),
        ]
        small_plant.plan(db, publish=True)
        answers += map(admin.open, ("/horizon", "/wall", "/cells", DAY))
        answers.append(asked := day.press("Store count", {"cell": cell, "made": "90000"}))
        answers.append(asked.press("It is right, store it"))
    for page in answers:
        assert_inert(page)
        assert "<script>x</script>" in page.text, page.address
    assert "Due, target and stock" in answers[3].text and answers[4].all("dl", "hourly")
    assert HOSTILE in answers[6].all(look="now")[0].text


@pytest.mark.parametrize(
    ("step", "asked", "button", "typed", "table"),
    [
        ("/person", {"operator": f"1{HOSTILE}"}, "Has just left", {}, "absences"),
        ("/person", {"operator": f"1{HOSTILE}"}, f"Swap with {HOSTILE}", {}, "pins"),
        ("/down", {"cell": ODD_CODE}, "Has just stopped", {"station": f"1{HOSTILE}"}, "downtime"),
        ("/counts", {"cell": f"c{HOSTILE}"}, "Store count", {"made": "1", "product": HOSTILE}, "actuals"),
    ],
)
def test_an_undo_carries_any_code_as_text(app, db, step, asked, button, typed, table):
    plants.hostile(db)
    with at("09:00"):
        before = small_plant.contents(db)[table]
        done = Visitor(app, "planner").open(DAY + step, **asked).press(button, typed)
        assert small_plant.contents(db)[table] != before
        undone = done.press("Undo")
    assert small_plant.contents(db)[table] == before
    for page in (done, undone):
        assert_inert(page)
    assert HOSTILE in done.notice


def test_markup_in_the_cookies_of_a_notice_stays_text(planned, planner):
    for name in ("notice", "warnings", "undo"):
        planner.client.set_cookie(f"planner_{name}", quote(HOSTILE))
    page = planner.open(DAY)
    assert_inert(page)
    assert [page.notice] == page.warnings == page.value("Undo", "undo") == [HOSTILE]
    refused = page.press("Undo")
    assert_inert(refused)
    assert refused.status == 422


@pytest.mark.slow
def test_remedies_show_hostile_names_as_text(db, admin):
    plants.hostile(db)
    small_plant.demand(db, kind="product", **{HOSTILE: 0})
    for number in (1, 2):
        day = admin.open(DAY).press("Change shift", {"operator": f"{number}{HOSTILE}"}).finished()
    offered = day.press(f"Find what helps in {ODD_CODE}")
    done = offered.press(f"Call in for s{HOSTILE}")
    for page in (offered, done, done.press("Undo")):
        assert_inert(page)
        assert page.status == 200 and HOSTILE in page.text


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
