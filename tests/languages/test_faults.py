"""Faults and summaries from below the pages can be told in another language, and are English otherwise."""

from decimal import Decimal

import pytest

from planner.domain.checks import check_range
from planner.domain.errors import InputError
from planner.schemas.base import load
from planner.schemas.plant import PlantSchema
from planner.wording import translated
from tests import small_plant
from tests.languages.speaking import Shouting

_CELL = {"code": "A", "stations": [{"code": "p", "manual_s": 1}]}


@pytest.mark.parametrize(
    ("document", "english", "told"),
    [
        ({"cells": [{"code": "A"}]}, "Missing data for required field.", "IS REQUIRED"),
        ({"cells": None}, "Field may not be null.", "IS REQUIRED"),
        ({"cells": 1}, "Not a valid list.", "MUST BE A LIST"),
        ({"cells": [1]}, "must be an object", "MUST BE AN OBJECT"),
        ({"cells": [_CELL | {"layout": "O"}]}, "Must be one of: L, U.", "MUST BE ONE OF: L, U"),
        ({"cells": [_CELL | {"efficiency": 2}]}, "is 2; the limit is 1", "IS 2; THE LIMIT IS 1"),
        ({"cells": [_CELL, _CELL]}, "cell code 'A' is repeated", "CELL CODE 'A' IS REPEATED"),
        ({"shifts": [{}] * 51}, "51 shifts; the limit is 50", "51 SHIFTS; THE LIMIT IS 50"),
        ({"neighbours": [{"cells": ["A"]}]}, "must name two cells", "MUST NAME TWO CELLS"),
    ],
)
def test_a_fault_in_a_plant(document, english, told):
    with pytest.raises(InputError) as refused:
        load(PlantSchema(), document)
    (problem,) = refused.value.problems
    assert (problem.cause, translated(problem.cause, Shouting())) == (english, told)


def test_a_giant_number_is_not_written_out():
    (problem,) = check_range("pace", Decimal("1e999999"), 0, 1)
    assert problem.cause == "is 1E+999999; the limit is 1"


def test_the_summary_of_a_change(small_db):
    away = {"operator": "op1", "from": "2100-01-04", "to": "2100-01-05", "end": "10:00"}
    (line,) = small_plant.update(small_db, absences=[away]).changes.summary
    assert line == "Absences: 1 added (op1 2100-01-04 to 2100-01-05 until 10:00)"
    assert translated(line, Shouting()) == "ABSENCES: 1 ADDED (op1 2100-01-04 TO 2100-01-05 UNTIL 10:00)"
