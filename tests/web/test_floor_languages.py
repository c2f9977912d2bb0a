"""Those on the floor read in their own language, whoever printed the card or set up the screen."""

from urllib.parse import urlsplit

import pytest

from planner.services.plans.reads import get_plan
from planner.web import language as visit
from planner.web.drawings.svg import squeezed
from planner.wording.languages import language
from tests import built_plant
from tests.languages.speaking import Shouting
from tests.small_plant import MONDAY
from tests.web.visitors import Visitor
from tests.week import at

CARDS = f"/day/{MONDAY}/cards"


@pytest.fixture(autouse=True)
def german_shouts(monkeypatch):
    monkeypatch.setattr(
        visit, "with_numbers_of", lambda code, _: Shouting() if code == "de" else language(code)
    )


def test_a_card_has_its_reader_s_language_and_the_board_keeps_its_own(db, viewer):
    built_plant.store(db)
    page = viewer.open(CARDS, operator="op9").press("Show", {"reader": "de"})
    (card,) = page.all("article")
    assert "YOUR OWN ROUND TAKES 112,5 S." in card.text and "Montag" in card.text
    assert "STATION, AND TIMES IN SECONDS" in card.text
    assert page.all("div", "sheets")[0].attributes["lang"] == "de"
    assert page.all("h1")[0].text == "Standard work"
    assert "Your own round takes 112.5 s." in viewer.open(CARDS).text


def test_a_card_s_link_opens_in_its_language(planned, app):
    with at("05:00"):
        cards = Visitor(app, "planner").open(CARDS, reader="de")
        link = urlsplit(cards.all("div", "qr")[0].attributes["title"])
        phone = Visitor(app)
        assert "YOUR CREW MAKES" in phone.client.get(f"{link.path}?{link.query}").text
        assert "YOUR CREW MAKES" in phone.open(link.path).text


def test_a_card_s_language_must_be_known(planned, viewer):
    assert "must be one of en, de" in viewer.open(CARDS, reader="xx").text


def test_a_wall_keeps_its_language_in_its_address(planned, viewer):
    wall = viewer.open("/wall", date=MONDAY, language="de")
    following = wall.all("main")[0].attributes["data-next"]
    assert "SHIFT TARGET" in wall.text and "SHIFT TARGET" in viewer.open(following).text
    assert "Shift target" in viewer.open("/wall", date=MONDAY).text


@pytest.mark.parametrize("address", [f"/day/{MONDAY}?", f"/cell?code=A&date={MONDAY}&"])
def test_a_stored_plan_explains_itself_in_the_reader_s_language(planned, viewer, address):
    sentences = get_plan(planned, MONDAY, "latest").plan.cells[0].explanation.text
    english, german = (viewer.open(f"{address}language={code}").text for code in ("en", "de"))
    assert sentences and all(one in english and one not in german for one in sentences)


def test_long_words_in_a_drawing_are_narrowed_and_not_cut():
    assert "textLength" not in squeezed("tick", 0, 0, "In", 34, 10.5)
    long = squeezed("tick", 0, 0, "Ausgang", 34, 10.5)
    assert 'textLength="34"' in long and ">Ausgang<" in long
