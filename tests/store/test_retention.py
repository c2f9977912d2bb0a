"""The optional retention."""

from datetime import UTC, datetime, timedelta

import pytest

from planner.domain.roster import Absence
from planner.jobs.housekeeping import tidy
from planner.services.plans.planning import plan_dates
from planner.services.plans.reads import compare_revisions, get_plan, get_tally
from planner.services.plans.records import opening_on
from planner.services.plant.dated_entries import add_absence
from planner.services.plant.reads import get_plant
from planner.services.settings import Settings
from tests import lived_plant
from tests.lived_plant import DATES, revisions, texts
from tests.small_plant import MONDAY, contents, demand, event_types, plan
from tests.store.test_renaming import look_again
from tests.week import at

KEEP = Settings(keep_drafts_days=30, keep_absences_days=30, keep_log_days=30)


def books(db):
    with db.read() as connection:
        stock = opening_on(connection, DATES[-1] + timedelta(days=1))
    return stock, get_tally(db, DATES[-1]), [get_plan(db, day, "published").document for day in DATES]


def test_nothing_is_deleted_unless_it_is_asked_for(small_db):
    add_absence(small_db, "test", Absence("op4", MONDAY, MONDAY))
    for units in (450, 225):
        demand(small_db, A=units)
        plan(small_db)
    before = contents(small_db), texts(small_db)["changes.detail"]
    tidy(small_db, datetime(2110, 1, 1, tzinfo=UTC), Settings())
    assert (contents(small_db), texts(small_db)["changes.detail"]) == before


@pytest.mark.slow
def test_old_data_goes_and_no_plan_stock_or_turn_changes(empty_db):
    db = empty_db
    lived_plant.live(db)
    for units in (110, 120):
        demand(db, DATES[3], B=units)
        plan_dates(db, "test", DATES)
    states, kept, events = look_again(db), books(db), event_types(db)
    latest = {day: get_plan(db, day).revision.revision for day in DATES}
    with at("12:00", 40):
        tidy(db, datetime.now(UTC), KEEP)
    left = [one for one in states if one[2] != "draft" or one[1] == latest[one[0]]]
    assert len(left) < len(states) and look_again(db) == left
    assert (books(db), event_types(db)) == (kept, events)
    # Tuesday's has gone. That of 1 February ended 11 days before.
    assert [str(away.first) for away in get_plant(db).absences] == ["2100-02-01"]
    assert texts(db)["changes.action"] == ["delete old data"]
    assert not any(one.new for one in plan_dates(db, "test", DATES))


@pytest.mark.parametrize(("days", "numbers"), [(29, [3, 2, 1]), (31, [3, 2])])
def test_a_draft_is_kept_for_so_long_after_it_was_replaced(small_db, days, numbers):
    for offset, units in ((-90, 450), (-60, 225), (-1, 100)):
        with at("12:00", offset):
            demand(small_db, A=units)
            plan(small_db)
    with at("12:00", days - 60):
        tidy(small_db, datetime.now(UTC), KEEP)
    assert [one[1] for one in revisions(small_db, [MONDAY])] == numbers


def test_a_revision_is_compared_with_the_nearest_that_is_left(small_db):
    for units in (450, 225):
        demand(small_db, A=units)
        plan(small_db)
    tidy(small_db, datetime(2110, 1, 1, tzinfo=UTC), KEEP)
    assert len(revisions(small_db, [MONDAY])) == 1 and compare_revisions(small_db, MONDAY, None, None)


def test_a_plan_that_an_absence_outdated_is_not_made_right_by_forgetting_the_absence(small_db):
    plan(small_db, publish=True)
    add_absence(small_db, "test", Absence("op2", MONDAY, MONDAY))
    plan(small_db)
    states = look_again(small_db)
    tidy(small_db, datetime(2110, 1, 1, tzinfo=UTC), Settings(keep_absences_days=1))
    assert not get_plant(small_db).absences
    assert look_again(small_db) == states and [one[3] for one in states] == [False, True]
