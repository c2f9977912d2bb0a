"""Numbers and dates are shown and typed in the local form."""

from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from random import Random

import pytest
from flask import Flask

from planner.domain.errors import InputError
from planner.services.plant.reads import get_plant
from planner.web import local, notation
from planner.web.notation import read_clock, read_date, read_number, read_quantity, read_whole
from planner.wording.languages import language_codes
from tests.web.visitors import fields_of


@contextmanager
def spoken(code):
    with Flask(__name__).test_request_context(headers={"Accept-Language": code}):
        yield


@pytest.mark.parametrize(
    ("code", "read", "text", "value"),
    [
        ("de", read_quantity, "1.200", 1200),
        ("de", read_quantity, "1.200.000,5", Decimal("1200000.5")),
        ("de", read_whole, "1.200", 1200),
        ("de", read_number, "7,5", 7.5),
        ("de", read_number, "7.5", 7.5),
        ("de", read_number, "0.125", 0.125),
        ("de", read_number, "-7,125", -7.125),
        ("es", read_quantity, "12.000", 12000),
        ("es-ES", read_quantity, "1.200", 1200),
        ("es-MX", read_quantity, "1,200", 1200),
        ("es-MX", read_quantity, "1,200.5", 1200.5),
        ("fr", read_quantity, "1 200", 1200),
        ("fr", read_quantity, "1\u202f200,5", 1200.5),
        ("fr", read_whole, "1\xa0200", 1200),
        ("en", read_number, "7.125", 7.125),
        ("de", read_date, "3.4.2027", date(2027, 4, 3)),
        ("fr", read_date, "03/04/2027", date(2027, 4, 3)),
        ("es", read_date, "2027-04-03", date(2027, 4, 3)),
        ("fr", read_clock, "14h30", 870),
    ],
)
def test_what_is_typed_is_read(code, read, text, value):
    with spoken(code):
        assert read("field", text) == value


@pytest.mark.parametrize(
    ("code", "read", "text"),
    [
        *((code, read_quantity, "1,200") for code in ("en", "de", "fr", "es")),
        *((code, read_quantity, "1.200") for code in ("en", "fr")),
        *((code, read_number, "12.500") for code in ("de", "fr", "es")),
        *(("de", read_quantity, text) for text in ("1,200.5", "1.20,5", "1.2.3", "12 00", "1,2,3", ",")),
        ("de", read_whole, "7.5"),
        ("fr", read_whole, "1.200"),
        ("en", read_number, "7,5"),
        ("en", read_date, "03/04/2027"),
        ("de", read_date, "3.4.27"),
        ("de", read_date, "31.4.2027"),
        ("de", read_clock, "7.50"),
    ],
)
def test_what_could_be_misread_is_refused(code, read, text):
    with spoken(code), pytest.raises(InputError) as refused:
        read("field", text)
    assert text in refused.value.problems[0].cause


@pytest.mark.parametrize("code", [*language_codes(), "es-MX"])
def test_what_a_form_shows_reads_back(code):
    random = Random(1)
    with spoken(code):
        for _ in range(500):
            number = Decimal(random.randrange(10 ** random.randrange(1, 9))).scaleb(-random.randrange(5))
            assert read_number("", notation.typed_number(number)) == number
            assert read_number("", notation.typed_quantity(number)) == number
            assert read_quantity("", notation.typed_quantity(number)) == number


@pytest.mark.parametrize(
    ("code", "written"),
    [
        ("en", ["1,200", "1,234.5", "Tuesday 1 December 2026", "Tue"]),
        ("de", ["1.200", "1.234,5", "Dienstag, 1. Dezember 2026", "Di."]),
        ("es-ES", ["1.200", "1.234,5", "martes, 1 de diciembre de 2026", "mar"]),
        ("es-MX", ["1,200", "1,234.5", "martes, 1 de diciembre de 2026", "mar"]),
        ("fr", ["1\u202f200", "1\u202f234,5", "mardi 1 décembre 2026", "mar."]),
    ],
)
def test_pages_write_in_the_local_form(code, written):
    day = date(2026, 12, 1)
    with spoken(code):
        assert [
            local.count(1200),
            local.secs(1234500),
            local.long_date(day),
            local.weekday(day, True),
        ] == written


def test_a_form_keeps_its_language_when_another_is_chosen(planned, admin):
    def first_station():
        return get_plant(planned).cell_by_code["A"].line.stations[0]

    name = f"manual:{first_station().code}"

    def save(opened_in, sent_in, text, without=None):
        form = admin.open("/cell/stations", code="A", language=opened_in).all("form", "panel")[0]
        admin.open("/cells", language=sent_in)
        fields = fields_of(form)
        fields[name] = text
        fields.poplist(without)
        assert admin.client.post(form.attributes["action"], data=fields).status_code == 303
        return fields[f"was:{name}"], first_station().manual_ms

    assert save("de", "de", "7,125")[1] == 7125
    assert save("de", "en", "8,125") == ("7,125", 8125)
    assert save("en", "de", "9.125") == ("8.125", 9125)
    assert save("en", "en", "7.5", without="written_in") == ("9.125", 7500)


def test_a_shift_may_last_the_whole_day(planned, admin):
    page = admin.open("/plant/shifts").follow("Add a shift")
    assert [one.attributes["type"] for one in page.all("input") if one.attributes["name"] == "end"] == [
        "text"
    ]
    assert page.press("Save", {"code": "whole", "start": "00:00", "end": "24:00"}).status == 200
    assert [(one.start, one.end) for one in get_plant(planned).shifts if one.code == "whole"] == [(0, 1440)]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("120%", 120), ("120 %", 120), ("+20", 120), ("+ 20 %", 120), ("-10", 90), ("−7.5%", 92.5), ("+0", 100)],
)
def test_a_percentage_may_have_its_sign_or_be_a_change(typed, meant):
    assert notation.read_scale("demand", typed) == meant


@pytest.mark.parametrize("typed", ["%", "+", "+-5", "20%%", "%20", "2+0"])
def test_what_is_no_percentage_is_refused(typed):
    with pytest.raises(InputError):
        notation.read_scale("demand", typed)
