"""Whatever a file holds, the readers give a result or an error of their own."""

from contextlib import suppress
from datetime import date, time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.domain.errors import InputError
from planner.files.json_document import parse_json
from planner.files.kinds.catalogue import FIELDS, KINDS
from planner.schemas.reading import CHOICES
from tests.files.samples import fixture, line, read, workbook

VALUES = (
    *("", "", "A", "B", "b", "P1", "P2", "Q1", "X", "op1", "op3", "early", "all", "x", "none", "-", "Total"),
    *(
        "0",
        "1",
        "2",
        "4.6",
        "1,5",
        "1.200",
        "-1",
        "1e400",
        "1e-400",
        "85%",
        "٣",
        "²",
        "9" * 40,
        "#N/A",
        "5 min",
    ),
    *("2027-01-04", "2027-01-05", "03/04/27", "2027-W53", "Jan 2027", "0000-01", "9999-W52", "9999-12-31"),
    *("06:00", "1:30:00", "24:00", "mon-fri", "10:00-10:30", "(min)", "timezone", "UTC", "A:P1", "Orders"),
    *('"', '""', '" "', '"\\ud800"', "\x1b", "[]", "time (min)", "M1 (s)", "Product Z"),
)
SAMPLES = (
    fixture("plant.json"),
    fixture("remarks.IN2"),
    fixture("four.alb"),
    b'{"rows": [{"date": "2027-01-04", "cell": "A", "quantity": 1.5, "shift": "early"}]}',
    b"Title\n\ncell;station;time (min);after\nA;P1;0,5;\nA;P2;1:30;P1\nTotal;;2;\n",
    "item\t2027-W02\t2027-W03\nX\t1 200\t5\n".encode("utf-16"),
)
BOOKS = (
    fixture("study.xls"),
    fixture("study.ods"),
    workbook(["cell", date(2027, 1, 4)], ["A", 5], ["B", time(1, 30)]),
)
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "cell": st.sampled_from(["A", "C", " "]),
        "measure": st.just("orders"),
        "prune": st.booleans(),
        **{name: st.sampled_from(CHOICES[name]) for name in ("bucket", "time_unit", "date_order")},
    },
)


@st.composite
def damaged(draw, samples):
    content = bytearray(draw(st.sampled_from(samples)))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(content)))
        piece = st.binary(max_size=3) | st.sampled_from(VALUES).map(str.encode)
        content[at : at + draw(st.integers(0, 6))] = draw(piece)
    return bytes(content)


@st.composite
def tables(draw):
    """The headers of a real kind of table, over values of any kind."""
    kind = draw(st.sampled_from(KINDS))
    needed = [draw(st.sampled_from(part.split("/"))) for part in draw(st.sampled_from(kind.needs)).split()]
    values = st.sampled_from(VALUES)
    headers = [name if name in FIELDS else draw(values) for name in needed]
    headers += draw(st.lists(st.sampled_from(list(kind.fields)) | values, max_size=3))
    rows = draw(st.lists(st.lists(values, min_size=1, max_size=len(headers)), max_size=4))
    return "\n".join(";".join('"' + v.replace('"', '""') + '"' for v in row) for row in (headers, *rows))


def ends_well(reader, *contents, **options):
    """Any other exception fails the test. A refusal must name a cause that can be printed."""
    try:
        return reader(*contents, **options) is not None
    except InputError as error:
        return bool(error.problems) and all(problem.cause.encode() for problem in error.problems)


@pytest.mark.slow
@settings(max_examples=400)
@given(st.binary(max_size=200) | damaged(SAMPLES))
def test_any_bytes(content):
    assert ends_well(read, content, cell="A")
    assert ends_well(line, content)
    with suppress(InputError):
        assert parse_json(content) == parse_json(content)


@pytest.mark.slow
@settings(max_examples=400)
@given(st.lists(tables(), min_size=1, max_size=2), OPTIONS)
def test_any_values_under_real_headers(contents, options):
    assert ends_well(read, *contents, **options)
    assert ends_well(line, contents[0])


@pytest.mark.slow
@settings(max_examples=25)
@given(damaged(BOOKS))
def test_any_damage_to_a_workbook(content):
    assert ends_well(read, content)
