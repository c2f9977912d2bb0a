import json
import pickle
from gettext import NullTranslations
from string import Formatter

from planner.domain.pins import Pin
from planner.schemas.plan import PlanSchema
from planner.staffing.day import plan_day
from planner.wording import Sentence, as_facts, from_facts, translated
from planner.wording.catalogue import JOINTS, SENTENCES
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


def test_the_catalogue_uses_only_known_formats():
    for forms in SENTENCES.values():
        for form in [forms] if isinstance(forms, str) else forms:
            assert {spec for _, _, spec, _ in Formatter().parse(form)} <= {
                None,
                "",
                "n",
                "s",
                "clause",
                *JOINTS,
            }
