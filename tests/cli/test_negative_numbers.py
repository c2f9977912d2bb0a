from contextlib import closing

import pytest

from planner.store.database import open_database
from tests import small_plant


@pytest.mark.parametrize(
    "command",
    [
        "overtime set A early -5",
        "pin headcount A -5",
        "forecast set -5 --cell A",
        "actual set A -5",
        "stock set -5 --cell A",
    ],
)
def test_a_negative_number_is_refused_as_one(planner, command):
    with closing(open_database()) as db:
        small_plant.store(db)
        before = small_plant.contents(db)
        assert "must not be negative" in planner(*command.split(), exits=2)
        assert small_plant.contents(db) == before
