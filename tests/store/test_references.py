"""A new column, field of a plan or fact of a sentence must say whether it can hold a cell or a person.

One that does is followed if it is named for them (see planner/store/codes.py), or if it
gets a rule in references.py. One that does not is added to a list here.
"""

import json
from string import Formatter

import pytest
from marshmallow import fields
from sqlalchemy import JSON, LargeBinary, Text

from planner.schemas.plan import PlanSchema, Told
from planner.services.privacy.renaming import apply_recoding
from planner.store.codes import kind_of, pack, unpack
from planner.store.identity.recoding import Recoding
from planner.store.identity.references import code_columns, rule_of
from planner.store.old_formats.english import Wanted, reworded
from planner.store.tables import metadata
from planner.store.tables.columns import Exact
from planner.wording.catalogue import SENTENCES

KINDS = [Recoding("cell", "A", "Z"), Recoding("operator", "A", "Z")]

# In any table: other things' codes, words of the planner's own, and hashes.
PLAIN_COLUMNS = (
    "product station shift shifts rota kind state layout role type types digest fingerprint secret"
)
# The tables from `aliases` on are dealt with in references.py and traces.py, or hold ids.
OTHER_COLUMNS = """
absences: reason
actuals: doubt
balances: routes
covers: document
events: id
forecasts: customer order_number line status
late_orders: customer order_number line
jobs: trigger lease run
levelled_dates: basis horizon
marks: name
measurements: name label
mix_ladders: times_digest balances
plant: timezone version holidays demand_version working_time costs
product_cells: manual_ms
product_components: parent product
products: code name
rotas: code days
shifts: code weekdays breaks hours
stations: code name after
webhooks: url
aliases: alias
cells: code name
changes: action detail facts
codes: id name
jobs: progress result errors
plans: document roster input_digest
plant_history: document
records: figures closing
scheduled_changes: document
idempotency_keys: key request_digest claim answer
job_files: name content
mappings: name
operators: code name
tokens: subject
"""
# `name` beside an `operator`, a transfer's `from` and `to`, and a list's `codes` go by where they stand.
OTHER_FIELDS = (
    "bottleneck_station from kind missing_skills name product reason rule share shift station stations to"
)
OTHER_FACTS = """
after before cause changes codes components crews date end even fewer gaps item pin pins product products
reason rule shift shifts start station stations stints text time
"""


def is_wordy(column):
    stored = getattr(column.type, "impl", column.type)
    plain = column.name in PLAIN_COLUMNS.split() or isinstance(column.type, Exact)
    return isinstance(stored, Text | JSON | LargeBinary) and not plain


def named(name):
    return kind_of(name) is not None


def test_every_column_is_followed_or_holds_no_code():
    followed = {str(column) for recoding in KINDS for column, _ in code_columns(recoding)}
    columns = (column for table in metadata.sorted_tables for column in table.c if not rule_of(column))
    wordy = {str(c) for c in columns if is_wordy(c)}
    rows = (line.split() for line in OTHER_COLUMNS.strip().splitlines())
    assert wordy - followed - {f"{table[:-1]}.{name}" for table, *names in rows for name in names} == set()


def texts_of(field, name):
    if isinstance(field, fields.List):
        yield from texts_of(field.inner, name)
    elif isinstance(field, fields.Nested) and name != "line":
        for key, inner in field.schema.fields.items():
            yield from texts_of(inner, inner.data_key or key)
    elif isinstance(field, fields.String | fields.Mapping | fields.Raw) and not isinstance(field, Told):
        yield name


def test_every_field_of_a_plan_is_followed_or_holds_no_code():
    names = set(texts_of(fields.Nested(PlanSchema), "plan"))
    assert {name for name in names if not named(name)} - set(OTHER_FIELDS.split()) == set()


def test_every_fact_of_a_sentence_is_followed_or_holds_no_code():
    forms = (form for one in SENTENCES.values() for form in ([one] if isinstance(one, str) else one))
    facts = {
        name
        for form in forms
        for _, name, how, _ in Formatter().parse(form)
        if name and how not in ("n", "s")
    }
    assert {name for name in facts if not named(name)} - set(OTHER_FACTS.split()) == set()


def test_a_list_in_a_sentence_is_of_the_kind_of_the_fact_that_holds_it():
    listed = {"says": "all_of", "codes": ["A", "B"]}
    sentence = {"says": "x", "cells": listed, "stations": listed, "operators": listed}
    told = [[one["codes"][0] for one in list(r.walk(sentence).values())[1:]] for r in KINDS]
    assert told == [["Z", "A", "A"], ["A", "A", "Z"]]


@pytest.mark.parametrize(
    "sentence",
    [
        "Short by 5 units: it could make more, but {who} is not qualified for A; B is not qualified for A.",
        "It could make more, but Operator 3 (B) is not qualified for A; {who} is not qualified for A.",
        'The pin "{op} works in {cell}" is set aside: {who} is absent on 2027-01-04.',
        'The pin "{op} works in B" is set aside: cell B is not a neighbour of {who}\'s home cell {cell}.',
        'The pin "{op} works in {cell}" is set aside: {who} is not qualified for any station of cell {cell}.',
        'The pin "{cell} has a crew of 9 in shift A" is set aside: cell {cell} has routes for at most 4.',
        "There is no forecast for B, {cell} and 3 more.",
        "Product A takes 90 s on the route A B, beyond the takt of 22 s: alternate it with lighter products.",
        "Station A (A) takes 30 s a unit, whatever the crew.",
        "Shifts: 1 added (A). Cells: 1 changed ({cell}). Overtime: 1 added ({cell} 2027-01-04 5 min after A)",
        "Shift changes: 2 added ({op} 2027-01-04 A, {op} 2027-01-05 A). New station order in: B, {cell}",
    ],
)
def test_plain_text_changes_only_where_the_code_is_the_cells_or_the_persons(sentence):
    def told(cell="A", op="A", who="Operator 12 (A)"):
        return sentence.format(cell=cell, op=op, who=who)

    def found(kind, label):
        return reworded(told(), Wanted(kind, "A", "Z", frozenset(), label))

    assert found("cell", lambda _: "Z") == told(cell="Z")
    assert found("operator", lambda text: text.replace("A", "Z")) == told(op="Z", who="Operator 12 (Z)")
    assert found("operator", lambda _: "Z") == told(op="Z", who="Z")


def test_a_new_list_of_a_plan_is_followed_by_its_fields_names(small_db):
    def plan(operator="A", cell="A", name="Operator 12"):
        route = {
            "operator": operator,
            "name": name,
            "shift": "A",
            "cells": [{"cell": cell, "stations": ["A"]}],
        }
        return {"shared_routes": [route]}

    with small_db.write() as connection:
        stored = pack(connection, plan())

        def after(recoding):
            apply_recoding(connection, recoding)
            return json.loads(unpack(connection, stored))

        assert after(KINDS[0]) == plan(cell="Z")
        assert after(Recoding("operator", "A", "Z", forget=True)) == plan("Z", "Z", name="")
