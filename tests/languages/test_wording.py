import json
import pickle
from datetime import date
from decimal import Decimal
from gettext import NullTranslations

import pytest
from markupsafe import Markup, escape
from marshmallow import Schema, fields

from planner.domain.errors import InputError, unknown
from planner.domain.pins import Pin
from planner.schemas.base import StrictSchema, load
from planner.schemas.plan import PlanSchema
from planner.staffing.day import plan_day
from planner.store.jobs import insert_job, update_job
from planner.wording import Sentence, as_facts, from_facts, joined, say, say_count, translated
from tests.staffing.plants import MONDAY, cell, demand, person, plant


class Marked(NullTranslations):
    def gettext(self, message):
        return f"«{message}»"

    def ngettext(self, one, many, count):
        return f"«{one if count < 2 else many}»"


def test_a_plan_is_stored_with_no_sentence_and_reads_the_same():
    both = plant(cell("A"), cell("B"), cell("C"), people=[person("a", "A"), person("b", "B")], links="AB")
    plan = plan_day(both, demand(A=450, B=0), pins=[Pin(MONDAY, "headcount", "A", operators=9)])
    shown = PlanSchema().dump(plan)
    stored = json.dumps(as_facts(shown))
    assert " " not in json.dumps(json.loads(stored), separators=(",", ":"))
    assert json.loads(stored, object_hook=from_facts) == json.loads(json.dumps(shown))
    back = PlanSchema().load(json.loads(stored, object_hook=from_facts))
    assert back.cells[0].explanation.cause.code == "skill_gaps"


def test_a_translation_reaches_every_level_and_chooses_its_own_plural():
    short = Sentence("short", count=0, cause=Sentence("max_operators", count=2))
    assert short == "Short by 0 units: the cell takes at most 2 operators."
    assert translated(short, Marked()) == "«Short by 0 unit: «The cell takes at most 2 operators.»»"
    assert translated("As the first release wrote it.", Marked()) == "As the first release wrote it."
    assert pickle.loads(pickle.dumps(short)).facts["cause"].code == "max_operators"


def test_users_text_is_no_template():
    assert Sentence("product", product="{count:n} %s") == "Product {count:n} %s"


class German(NullTranslations):
    def info(self):
        return {"language": "de"}


def test_a_message_is_english_and_is_told_with_local_numbers_and_dates():
    made = say_count(
        "{count:n} part of {codes!r:or} on {weekday:weekday} {day:date}, in {time:s} or {share:.1f}",
        "{count:n} parts of {codes!r:or} on {weekday:weekday} {day:date}, in {time:s} or {share:.1f}",
        count=1200,
        codes=("A", "{B}"),
        weekday=0,
        day=date(2027, 1, 4),
        time=Decimal("7.25"),
        share=2 / 3,
    )
    assert made == "1,200 parts of 'A' or '{B}' on Monday 2027-01-04, in 7.25 s or 0.7"
    stored = json.loads(json.dumps(as_facts(made)), object_hook=from_facts)
    assert (
        translated(stored, German()) == "1.200 parts of 'A' or '{B}' on Montag 04.01.2027, in 7,25 s or 0,7"
    )


def test_a_message_outlives_joining_placing_pickling_and_wrapping():
    cause = joined("; ", [say("one"), "2"]) + ". " + str(ValueError(say("three")))
    error = pickle.loads(pickle.dumps(InputError.at(say("row {row}", row=4), cause).within("a.csv")))
    assert str(error) == "a.csv: row 4: one; 2. three"
    assert all(word in translated(str(error), Marked()) for word in ("«row 4»", "«one»", "«three»"))


def test_a_message_is_escaped_like_any_text():
    message = say("{text}", text="<b>")
    assert escape(message) == message + Markup() == Markup() + message == "&lt;b&gt;"


def test_a_message_outlives_marshmallow_and_a_column(empty_db):
    class Refusing(StrictSchema):
        @staticmethod
        def model():
            raise InputError.at("cell", unknown("cell", "Z", []))

    with pytest.raises(InputError) as refusal:
        load(Refusing(), {})
    dumped = Schema.from_dict({"cause": fields.String()})().dump(refusal.value.problems[0])
    with empty_db.write() as connection:
        job = insert_job(connection, "plan", {}, "test")
        back, other = update_job(connection, job, result=[dumped, {"says": 3}]).result
    assert translated(back["cause"], Marked()) == "«unknown cell «'Z'»»"
    assert other == {"says": 3}
