"""A preview that no longer says what importing would do is made again."""

import pytest

from tests.small_plant import TUESDAY, demand
from tests.web.test_files import quantities


@pytest.fixture
def preview(planned, planner):
    return planner.upload(plan=f"date,cell,quantity\n{TUESDAY},A,70\n")


def test_an_imported_preview_says_so_and_does_not_overwrite_newer_demand(planned, planner, preview):
    other_tab = planner.open(preview.address)
    preview.press("Import")
    demand(planned, TUESDAY, A=90)
    reopened = planner.open(preview.address)
    assert "Import" not in reopened.buttons() and "Nothing is stored yet" not in reopened.text
    for again in (reopened.press("Preview again"), other_tab.press("Import")):
        assert again.address != preview.address and again.warnings
        assert quantities(planned, TUESDAY) == {"A": 90}
    again.press("Import")
    assert quantities(planned, TUESDAY) == {"A": 70}


def test_demand_that_changed_since_the_preview_is_previewed_again(planned, preview):
    demand(planned, TUESDAY, A=90)
    again = preview.press("Import")
    assert again.warnings and quantities(planned, TUESDAY) == {"A": 90}
    again.press("Import")
    assert quantities(planned, TUESDAY) == {"A": 70}


def test_a_double_click_on_import_is_no_outdated_preview(planned, preview):
    first, second = (preview.press("Import") for _ in range(2))
    assert (second.address, second.notice, second.warnings) == (first.address, first.notice, [])
    assert quantities(planned, TUESDAY) == {"A": 70}
