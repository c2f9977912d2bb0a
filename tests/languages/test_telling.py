"""What a visitor is told, and in which language."""

from datetime import date

import pytest
from flask import Flask
from jinja2 import Environment

from planner.domain.errors import InputError
from planner.files.template import write_template
from planner.web import language as visit
from planner.wording import say, translated
from planner.wording.languages import language
from tests.files.samples import read, workbook
from tests.languages.speaking import Shouting


def refused(*contents, **options):
    with pytest.raises(InputError) as caught:
        read(*contents, **options)
    return str(caught.value)


def test_a_refusal_of_a_workbook_is_told_whole():
    error = refused(workbook(("date", "cell", "qty"), ("2027-02-02", "A", "x"), ("2027-02-03", "A", "x")))
    assert translated(error, Shouting()) == (
        "file1: SHEET 'Sheet1', ROW 2, COLUMN C (qty): MUST BE A NUMBER, NOT 'x' (ALSO IN 1 LATER ROW)"
    )


def test_an_option_has_its_label_on_the_pages_and_its_flag_elsewhere():
    error = refused("date,cell,qty\n03/04/2027,A,1")
    assert error.endswith("Set the option date_order (--date-order) to dmy or mdy")
    assert translated(error, language("en")).endswith("Set the option 'Date order' to dmy or mdy")
    assert "--" not in translated(refused("foo,bar\n2027-02-02,5"), language("en"))


def test_the_reason_for_passing_over_a_sheet_is_told():
    book = workbook(
        Demand=[("date", "cell", "qty"), ("2027-02-02", "A", 1)], Other=[("line", "oee"), ("Q", 1)]
    )
    (warning,) = read(book).reports[-1].warnings
    assert translated(warning, Shouting()).startswith("THE SHEET WAS NOT READ: AS CELLS, ROW 2: ")


def test_the_template_is_in_the_language_and_still_reads():
    reading = read(write_template(date(2027, 1, 4), Shouting()), plant=None)
    assert (reading.reports[-1].sheet, reading.plant.cells[0].name) == ("READ ME", "PUMPS")


@pytest.fixture
def client():
    app, templates = Flask(__name__), Environment(autoescape=True)
    visit.speak_languages(templates)
    page = templates.from_string(
        "{{ cause }}|{% trans %}Because {{ cause }}{% endtrans %}|{{ say('{n:n}', n=1200) }}|{{ _('Day') }}"
    )
    app.add_url_rule("/code", "code", visit.language_code)
    app.add_url_rule("/page", "page", lambda: page.render(cause=say("bad {code}", code="<b>")))
    return app.test_client()


@pytest.mark.parametrize(
    ("accepted", "code"),
    [
        ("", "en"),
        ("de-CH,en;q=0.8", "de"),
        ("it,es-MX;q=0.9,fr;q=0.5", "es"),
        ("fr;q=0,*", "en"),
        ("FR", "fr"),
    ],
)
def test_the_browser_s_languages_decide(client, accepted, code):
    assert client.get("/code", headers={"Accept-Language": accepted}).text == code


def test_a_choice_is_kept_and_beats_the_browser(client):
    assert client.get("/code?language=fr").text == "fr"
    assert client.get("/code?language=xx", headers={"Accept-Language": "de"}).text == "fr"


def test_a_message_has_the_separators_of_the_browser_s_region(client):
    pages = [
        client.get("/page", headers={"Accept-Language": tag}).text for tag in ("es-MX", "es-ES", "es-MX")
    ]
    assert [page.split("|")[2:] for page in pages] == [["1,200", "Día"], ["1.200", "Día"], ["1,200", "Día"]]


def test_a_page_tells_its_messages_and_escapes_them(client, monkeypatch):
    assert "|1.200|" in client.get("/page?language=de").text
    monkeypatch.setattr(visit, "with_numbers_of", lambda *_: Shouting())
    assert client.get("/page").text == "BAD &lt;b&gt;|BECAUSE BAD &lt;b&gt;|1,200|DAY"
