"""No page has a word that did not pass through the catalogue.

The pages are walked in a language that turns every letter Greek, and whose dates are Greek too. So a Latin
word that is left is a user's own, or was not marked.
"""

import re
from gettext import NullTranslations
from io import BytesIO
from string import ascii_letters
from urllib.parse import urlsplit
from uuid import uuid4
from zoneinfo import available_timezones

import pytest

from planner.domain.access import ROLES
from planner.domain.plant import SETTINGS
from planner.files.kinds.catalogue import FIELDS
from planner.schemas.reading import CHOICES
from planner.services.access import tokens as grants
from planner.services.files.exports import EXPORTS
from planner.web import language as visit
from planner.web.visit import SESSION
from planner.wording import languages
from tests.small_plant import MONDAY
from tests.web import plants
from tests.web.plants import HOSTILE, ODD_CODE
from tests.web.test_escaping import crawl, guessed, view_of, views
from tests.web.visitors import Element, Page, Visitor, fields_of
from tests.week import at

_GREEK = str.maketrans(ascii_letters, "αβψδεφγηιξκλμνοπϙρστθωϝχυζ" * 2)
_KEPT = re.compile(r"(\{[^}]*\}|%\(\w+\)s|<code>.*?</code>|<[^>]*>|&\w+;)")
_SHOWN = ("title", "alt", "placeholder", "label", "aria-label", "data-label", "data-busy", "data-confirm")
_WORD = re.compile(r"(?<![\w/-])[A-Za-z][A-Za-z_]+(?![\w/])")
_ANY_LANGUAGE = {
    *available_timezones(),
    "GB",
    "GMT",
    "NZ",
    "CSV",
    "JSON",
    "English",
    "accept",
    "reject",
    *EXPORTS,
}
"""Values that are typed or chosen as they are."""
_CUT = {"title", "text", "sc", "scri", "script", "img", "src", "onerror", "amp", "test"}
"""What is left of a hostile name that is cut short, and the author of the plant."""
_LOGGED = {*ROLES, *SETTINGS}
"""The change log names a role or a setting by its code."""


class Greek(NullTranslations):
    def info(self):
        return {"language": "el"}

    def gettext(self, message):
        parts = enumerate(_KEPT.split(message))
        return "".join(part if kept % 2 else part.translate(_GREEK) for kept, part in parts)

    def ngettext(self, one, many, count):
        return self.gettext(one if count == 1 else many)

    def pgettext(self, _, message):
        return self.gettext(message)

    def npgettext(self, _, *forms):
        return self.ngettext(*forms)


@pytest.fixture(autouse=True)
def in_greek(monkeypatch, tmp_path):
    (tmp_path / "locales" / "el").mkdir(parents=True)
    monkeypatch.setattr(languages, "LOCALES", tmp_path / "locales")
    monkeypatch.setattr(
        visit, "with_numbers_of", lambda code, _: Greek() if code == "el" else NullTranslations()
    )
    languages.language_codes.cache_clear()
    yield
    languages.language_codes.cache_clear()


def greek(app, role="admin"):
    visitor = Visitor(app)
    if role:
        visitor.token, _ = grants.create_token(visitor.runtime.db, "1", f"{uuid4().int}", role)
        visitor.client.set_cookie(SESSION, grants.sign_in(visitor.runtime.db, visitor.token))
    visitor.client.environ_base["HTTP_ACCEPT_LANGUAGE"] = "el"
    return visitor


def press(page, words, typed=None):
    """By the English that a button begins with."""
    return page.press(next(one for one in page.buttons() if one.startswith(Greek().gettext(words))), typed)


def shown(element):
    """Without commands and the names of languages, which are the same for everyone."""
    given = element.attributes
    if element.tag not in ("code", "kbd") and "hreflang" not in given:
        yield from (given[name] for name in _SHOWN if name in given)
        for child in element.children:
            yield from shown(child) if isinstance(child, Element) else [child]


def english(pages, own=()):
    """The Latin words of each text, and a page that it is on. `own` are the user's words."""
    allowed, found = {*_ANY_LANGUAGE, *own}, {}
    for page in pages:
        assert page.all("html")[0].attributes["lang"] == "el", page.address
        codes = allowed | _LOGGED if page.address.startswith("/access") else allowed
        for text in shown(page.root):
            left = re.sub(r"http://\S+", "", text.replace(HOSTILE, "").replace(ODD_CODE, ""))
            if words := [word for word in _WORD.findall(left) if word not in codes]:
                found.setdefault(" ".join(words), urlsplit(page.address).path)
    return "\n".join(f"{path}: {text}" for text, path in found.items())


def every_route(visitor, **query):
    for rule in views(visitor.client.application, "GET"):
        response = visitor.client.get(guessed(rule, **query), follow_redirects=True)
        if response.mimetype == "text/html":
            yield Page(visitor, response)


def test_a_word_that_is_not_marked_is_found(app):
    page = greek(app, None).open("/sign-in")
    assert not (found := english([page])), found
    page.all("form")[0].children += ["Bare", Element("a", {"title": "Tip"})]
    assert english([page]) == "/sign-in: Bare\n/sign-in: Tip"


def test_the_pages_before_there_is_a_plant(app):
    admin = greek(app)
    pages = [*every_route(admin), *every_route(greek(app, "display")), admin.open("/nowhere")]
    pages += [press(admin.open("/start/plant"), "Set up the plant"), press(admin.open("/data"), "Preview")]
    pages.append(press(greek(app, None).open("/sign-in"), "Sign in"))
    assert not (found := english(pages)), found


@pytest.mark.slow
def test_every_page_of_a_plant_and_the_answer_to_every_form(app, db):
    plants.hostile(db)
    admin, day = greek(app), f"/day/{MONDAY}"
    pages = [press(admin.open(f"{day}/person", operator=f"0{HOSTILE}"), "Will not come")]
    pages.append(press(pages[0], "Replan"))
    pages += [pages[-1].finished(), *crawl(admin, day, f"/my-day?date={MONDAY}")]
    known = {"code": ODD_CODE, "cell": ODD_CODE, "operator": f"1{HOSTILE}", "date": MONDAY, "days": 1}
    pages += [*every_route(admin, **known), *crawl(greek(app, "viewer"), day)]
    forms = {
        view_of(app, form.attributes["action"].partition("#")[0], "POST"): form
        for page in reversed(pages)
        for form in page.all("form")
        if form.attributes.get("method") == "post"
    }
    # A removal would take away what the other forms are about.
    for view in sorted(forms, key=lambda view: "remove" in view or "revoke" in view):
        visitor, fields = greek(app), fields_of(forms[view])
        fields["csrf"] = visitor.csrf
        action = forms[view].attributes["action"].partition("#")[0]
        pages.append(Page(visitor, visitor.client.post(action, data=fields, follow_redirects=True)))
    assert not (found := english(pages, _CUT)), found


def test_the_pages_of_a_shift_at_work(app, db):
    plants.sharing(db)
    with at("23:00"):
        pages = list(every_route(greek(app), code="A", operator="op1", days=1))
    assert not (found := english(pages, ["night", "test"])), found


def test_the_pages_of_orders(app, db):
    plants.hostile(db)
    admin, asked = greek(app), {"item": f"cell:{ODD_CODE}", "date": str(MONDAY), "quantity": "9000"}
    pages = [press(admin.open("/orders/order"), "Save", asked | {"order": "1"}) for _ in range(2)]
    pages += [admin.open("/orders", date=MONDAY, solve=1), admin.open("/horizon", date=MONDAY, days=1)]
    pages += [press(admin.open("/orders/promise"), "Find the date", asked), press(pages[0], "Delivered")]
    table = BytesIO(b"order,cell,date,quantity\n2,%s,2100-01-05,1\n" % ODD_CODE.encode()), "1"
    pages.append(press(admin.open("/data"), "Preview", {"files": table, "from_today": "on"}))
    typed_in_files = {"column", *FIELDS, *(choice for choices in CHOICES.values() for choice in choices)}
    assert not (found := english(pages, {"utf", *typed_in_files, *_CUT})), found


def test_the_pages_of_jobs(app, db):
    plants.hostile(db)
    admin = greek(app)
    pages = [press(admin.open("/cell/relayout", code=ODD_CODE), "Make a proposal")]
    pages.append(pages[0].finished())
    pages.append(press(admin.open("/orders/replay"), "Start the replay", {"sizes": "1"}).finished())
    for table in ("date,product,quantity\n2100-01-05,1,1\n", "date,cell,quantity\n1,2,3\n", "1,2\n3,4\n"):
        pages.append(press(admin.open("/data"), "Preview", {"files": (BytesIO(table.encode()), "1")}))
    typed_in_files = {"column", *FIELDS, *(choice for choices in CHOICES.values() for choice in choices)}
    assert not (found := english([*pages, admin.open("/jobs")], {*typed_in_files, *_CUT})), found
