"""Planning through the services, with stock, backlog and counts.

The cell has two stations of 60 s: one person makes 225 in the shift, and two 450. It works Monday to Friday.
"""

from datetime import timedelta
from fractions import Fraction

import pytest

from planner.domain.counts import Actual, StockCount
from planner.domain.pins import Pin
from planner.domain.roster import Absence
from planner.jobs.runner import run_pending
from planner.jobs.triggers import dates_due
from planner.schemas.base import load
from planner.schemas.plant import PlantSchema
from planner.services.counts.recording import delete_counts, record_counts
from planner.services.plans.levelling import Leveller
from planner.services.plans.pins import add_pin
from planner.services.plans.planning import PlanChoices, Planning, leveller_for, plan_dates
from planner.services.plans.publishing import publish
from planner.services.plans.reads import get_plan, get_tally, plan_if_any
from planner.services.plant.dated_entries import add_absence
from planner.services.reports.levelling import figure_rows, levelling_if_any, notes_on
from planner.services.scenarios.outlook import look_ahead
from planner.services.scenarios.scenario import Scenario
from planner.services.scenarios.what_if import what_if
from planner.services.settings import Settings
from planner.staffing.checker import BreachError
from planner.staffing.checker.case import Breach
from planner.staffing.effort import EFFORT
from planner.store.horizon.actuals import ActualFilter
from planner.store.jobs import insert_job
from planner.store.marks import get_mark, set_mark
from planner.store.old_formats import _summarise
from planner.store.tables.horizon import plan_summaries
from tests.small_plant import MONDAY, TUESDAY, contents, demand, plan, update
from tests.week import EARLY, at, document, person, publish_the_night, shift

WEEK = [MONDAY + timedelta(days=n) for n in range(7)]
WEDNESDAY, FRIDAY, SUNDAY = WEEK[2], WEEK[4], WEEK[6]
TWO = [person("e1"), person("e2")]


@pytest.fixture
def db(empty_db):
    with at("12:00", -1):
        yield empty_db


@pytest.fixture
def levellings(monkeypatch):
    calls, level = [], Leveller._search
    monkeypatch.setattr(
        Leveller, "_search", lambda *given, **named: calls.append(1) or level(*given, **named)
    )
    return calls


def start(db, dues=(), operators=TWO, products=(), **cell):
    update(db, **document(cell, operators=list(operators), products=list(products)))
    for day, units in zip(WEEK, dues, strict=False):
        if units is not None:
            demand(db, day, A=units)


def run(db, dates, **choices):
    return plan_dates(db, "test", dates, PlanChoices(**choices))


def cells(planned, *names):
    found = [tuple(getattr(one.stored.plan.cells[0], name) for name in names) for one in planned]
    return found if len(names) > 1 else [value for (value,) in found]


def schedule(db):
    with db.write() as connection:
        insert_job(connection, "plan", {"days": 14, "time_limit_s": 10, "publish": False}, "scheduler")
    run_pending(db, Settings())


def calls_the_scheduler(db, rows):
    with db.write() as connection:
        set_mark(connection, "first_change", None)
    record_counts(db, "test", rows)
    with db.read() as connection:
        return get_mark(connection, "first_change") is not None


def test_a_plant_that_uses_none_of_it_levels_nothing(db, levellings):
    start(db, [100, 600])
    assert cells(run(db, WEEK[:2]), "target", "shortfall") == [(100, 0), (600, 150)]
    assert (levellings, levelling_if_any(db, MONDAY, SUNDAY)) == ([], None)


def test_one_date_is_planned_for_the_whole_horizon_and_unchanged_input_levels_nothing_again(db, levellings):
    start(db, [100, 600], build_ahead_days=1)
    assert cells(run(db, [MONDAY]), "target", "stock") == [(250, 150)]
    whole = levelling_if_any(db, MONDAY, MONDAY).whole
    assert (whole.last, whole.figures.weighted_shortfall, whole.day_by_day.weighted_shortfall) == (
        TUESDAY,
        0,
        150,
    )
    publish(db, "test", MONDAY)
    assert cells(run(db, [TUESDAY]), "opening_stock", "target", "shortfall") == [(150, 450, 0)]
    assert [one.new for one in run(db, WEEK[:2], publish=True)] == [False, False]
    with at("05:00", 1):
        assert not plan(db, TUESDAY).new
    assert len(levellings) == 1
    assert [one.new for one in run(db, WEEK[:2], again=True)] == [False, False]
    assert (len(levellings), levelling_if_any(db, MONDAY, MONDAY).whole) == (2, whole)


@pytest.fixture
def slow_db(db, monkeypatch):
    """Day by day, Tuesday is 300 short. Levelled, three people make 675 on each date."""
    monkeypatch.setattr(EFFORT, "cell_dates_that_take_long", 1)
    shifts = [EARLY, shift("late", "14:00", "22:00", ("18:00", "18:30"))]
    people = [*TWO, person("l1", "late"), person("l2", "late")]
    update(db, **document({"build_ahead_days": 1}, shifts=shifts, operators=people, move_at_breaks=True))
    demand(db, MONDAY, A=150)
    demand(db, TUESDAY, A=1200)
    return db


def drafted(db):
    found = (plan_if_any(db, day) for day in WEEK[:2])
    return tuple(one and one.plan.cells[0].target for one in found)


def test_a_slow_horizon_has_its_first_draft_before_the_search_and_a_levelled_one_after_it(slow_db):
    seen = []
    planned = plan_dates(
        slow_db, "test", WEEK[:2], progress=lambda task, *_: seen.append((task, drafted(slow_db)))
    )
    assert {drafts for task, drafts in seen if task.startswith("Levelling")} == {(150, None)}
    assert list(dict.fromkeys(drafts for _, drafts in seen)) == [
        (None, None),
        (150, None),
        (675, None),
        (675, 675),
    ]
    assert cells(planned, "target", "shortfall") == [(675, 0), (675, 0)]
    assert [(one.new, one.stored.revision.stale, one.stored.levelling_gap) for one in planned] == [
        (True, False, False)
    ] * 2


@pytest.mark.parametrize("drafts", [(150, None), (675, None)], ids=["first draft", "levelled draft"])
@pytest.mark.parametrize("go_on", [schedule, lambda db: run(db, WEEK[:2])], ids=["scheduler", "by hand"])
def test_a_slow_horizon_that_is_stopped_at_a_draft_is_levelled_later(slow_db, drafts, go_on):
    def stop(*_):
        if drafted(slow_db) == drafts:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        plan_dates(slow_db, "test", WEEK[:2], progress=stop)
    assert drafted(slow_db) == drafts and get_plan(slow_db, MONDAY).levelling_gap
    cut_short = levelling_if_any(slow_db, MONDAY, TUESDAY).whole
    assert (figure_rows(cut_short), cut_short.figures.stock) == ([], drafts[0] - 150)
    assert "has not finished" in notes_on(cut_short)[0]
    go_on(slow_db)
    whole = levelling_if_any(slow_db, MONDAY, MONDAY).whole
    assert (drafted(slow_db), whole.last, whole.figures.weighted_shortfall) == ((675, 675), TUESDAY, 0)
    assert not get_plan(slow_db, MONDAY).levelling_gap


def test_no_early_draft_takes_away_the_stock_that_a_later_plan_opens_with(slow_db):
    run(slow_db, WEEK[:2])
    demand(slow_db, MONDAY, A=400)
    seen = set()
    plan_dates(slow_db, "test", WEEK[:2], progress=lambda task, *_: seen.add((task, drafted(slow_db))))
    assert {drafts for task, drafts in seen if task == "Planning the targets"} == {(675, 675)}


def test_a_date_that_only_starts_the_horizon_gets_no_early_draft(slow_db):
    sunday, leveller = MONDAY - timedelta(days=1), leveller_for(slow_db, PlanChoices(), 14)
    Planning(slow_db, "test").level([sunday, *WEEK[:2]], leveller)
    assert (plan_if_any(slow_db, sunday), drafted(slow_db)) == (None, (675, 675))


def test_early_drafts_lose_the_targets_of_a_levelling_that_fails_the_checker(slow_db, monkeypatch):
    monkeypatch.setattr(
        "planner.staffing.levelling.check_horizon", lambda *_: [Breach("stock", "A", "wrong")]
    )
    with pytest.raises(BreachError):
        run(slow_db, WEEK[:2])
    assert drafted(slow_db) == (150, 1200)


def test_a_small_change_keeps_published_targets_and_one_that_would_be_short_does_not(db):
    start(db, [100, 600, 450], build_ahead_days=1)
    published = cells(run(db, WEEK[:3], publish=True), "target")
    demand(db, WEDNESDAY, A=445)
    planned = run(db, WEEK[:3])
    assert cells(planned, "target") == published
    assert (planned[0].stored.revision.state, planned[0].stored.revision.stale) == ("published", False)
    demand(db, TUESDAY, A=800)
    plan(db, TUESDAY)
    assert get_plan(db, MONDAY).revision.stale
    schedule(db)
    assert get_plan(db, MONDAY).plan.cells[0].target == 450


def test_tuesdays_shortfall_is_made_on_wednesday_also_once_tuesday_is_past(db):
    start(db, [None, 500, 100], carry_over=True)
    assert cells(run(db, WEEK[1:3]), "target", "backlog") == [(500, 50), (150, 0)]
    with at("05:00", 2):
        assert not plan(db, WEDNESDAY).new
        assert record_counts(db, "test", [Actual(TUESDAY, "A", 400)]).outdated == (WEDNESDAY,)
        assert cells(run(db, [WEDNESDAY]), "opening_backlog", "target") == [(100, 200)]
        delete_counts(db, "test", ActualFilter())
        assert cells(run(db, [WEDNESDAY]), "target") == [150]
        record_counts(db, "test", [StockCount(WEDNESDAY, "cell", "A", 120)])
        assert cells(run(db, [WEDNESDAY]), "opening_stock", "target") == [(120, 30)]


def test_the_scheduler_makes_sundays_demand_on_a_friday_with_no_forecast(db):
    start(db, build_ahead_days=1)
    demand(db, SUNDAY, A=200)
    with at("05:00", 4):
        schedule(db)
    friday, sunday = (get_plan(db, day).plan for day in (FRIDAY, SUNDAY))
    assert (friday.cells[0].target, friday.operators, friday.forecast_missing) == (200, 1, False)
    assert (sunday.shortfall, plan_if_any(db, WEEK[5])) == (0, None)


def test_a_date_with_stock_and_no_forecast_is_not_published_unseen(db):
    start(db, carry_over=True)
    with at("05:00"):
        record_counts(db, "test", [StockCount(MONDAY, "cell", "A", 10)])
        assert plan(db, publish=True).stored.revision.state == "draft"


def test_units_are_conserved_by_product_across_replans_and_actuals(db):
    start(
        db,
        products=[{"code": c, "cells": [{"cell": "A"}]} for c in "XY"],
        build_ahead_days=2,
        carry_over=True,
    )
    for day, (x, y) in zip(WEEK, [(70, 30), (401, 200), (100, 333), (10, 20)], strict=False):
        demand(db, day, "product", X=x, Y=y)
    run(db, WEEK[:4], publish=True)
    assert not any(one.new for one in run(db, WEEK[:4], again=True))
    demand(db, WEEK[3], "product", X=11)
    with at("05:00", 1):
        record_counts(db, "test", [Actual(MONDAY, "A", 150, "X"), Actual(MONDAY, "A", 20, "Y")])
        planned = [one.stored.plan.cells[0] for one in run(db, WEEK[1:4])]
    # Monday leaves 80 X in stock and 10 Y owed, and by Thursday all that fell due has been delivered.
    assert (planned[0].opening_stock, planned[0].opening_backlog, planned[-1].backlog) == (80, 10, 0)
    for product, counted, due in (("X", 150, 70 + 401 + 100 + 11), ("Y", 20, 30 + 200 + 333 + 20)):
        flows = [flow for cell in planned for flow in cell.products if flow.product == product]
        made = counted + sum(flow.made for flow in flows)
        assert abs(made - due - flows[-1].closing) < Fraction(1, 1000)


def test_stock_keeps_its_product_when_the_orders_change_and_goes_with_it(db):
    start(db, products=[{"code": c, "cells": [{"cell": "A"}]} for c in "XY"], build_ahead_days=1)
    demand(db, MONDAY, "product", X=0)
    demand(db, TUESDAY, "product", X=600)
    run(db, WEEK[:2], publish=True)
    with at("05:00", 1):
        record_counts(db, "test", [Actual(MONDAY, "A", 140)])
        demand(db, TUESDAY, "product", X=0, Y=600)
        assert cells(run(db, [TUESDAY]), "opening_stock", "shortfall") == [(140, 150)]
        update(db, prune=True, products=[{"code": "Y", "cells": [{"cell": "A"}]}])
        assert cells(run(db, [TUESDAY]), "opening_stock") == [0]


@pytest.mark.parametrize("books", [{}, {"carry_over": True}])
def test_a_replan_from_now_staffs_what_is_really_left(db, books):
    start(db, [225, 100], **books)
    run(db, WEEK[:2], publish=True)
    # 120 were planned by 10:00. With 10 made, two people make 210 of the other 215 in the 3.5 hours left.
    with at("10:00"):
        assert record_counts(db, "test", [Actual(MONDAY, "A", 10, time=600)]).outdated == (MONDAY,)
        monday, tuesday = (one.stored.plan.cells[0] for one in run(db, WEEK[:2]))
    assert ([run.operators for run in monday.runs], monday.shortfall) == ([1, 2], 5)
    assert tuesday.target == 100 + 5 * bool(books)


def test_a_replan_from_a_time_takes_in_a_small_deviation_and_moves_the_next_target(db):
    start(db, [450, 100], carry_over=True)
    run(db, WEEK[:2], publish=True)
    with at("10:00"):
        for made in (235, 230):
            assert not record_counts(db, "test", [Actual(MONDAY, "A", made, time=600)]).outdated
            planned = run(db, WEEK[:2], replan_from=600)
            assert cells(planned, "target", "backlog") == [(450, 240 - made), (340 - made, 0)]
        assert not any(one.new for one in run(db, WEEK[:2], replan_from=600))


def test_a_count_a_minute_calls_for_one_replan_and_only_once_it_is_well_off_the_plan(db):
    start(db, [450], carry_over=True)
    plan(db, publish=True)
    calls = []
    for minute in range(1, 61):
        # One a minute is planned, and none comes. 5 % of the target is 22.5.
        with at("07:00"):
            calls += [minute] * calls_the_scheduler(db, [Actual(MONDAY, "A", 0, time=360 + minute)])
    assert calls == [23]
    with at("07:00"):
        assert plan(db).stored.plan.shortfall == 60
    with at("07:10"):
        assert not calls_the_scheduler(db, [Actual(MONDAY, "A", 9, time=430)])
        assert MONDAY not in dates_due(db, 1)[0]
        assert plan(db).stored.plan.shortfall == 61


def test_a_timed_count_of_a_past_date_is_completed_by_the_plan(db):
    start(db, [450, 100], carry_over=True)
    run(db, WEEK[:2], publish=True)
    for now in (("15:00", 0), ("05:00", 1)):
        with at(*now):
            record_counts(db, "test", [Actual(MONDAY, "A", 200, time=600)])
            assert cells(run(db, [TUESDAY]), "opening_backlog") == [40]


def test_a_finished_date_has_a_record_which_a_count_corrects(db):
    start(db, [500], carry_over=True)
    plan(db)
    later = MONDAY + timedelta(weeks=5)
    with at("05:00", 35):
        demand(db, later, A=100)
        assert (cells(run(db, [later]), "target"), len(contents(db)["records"])) == ([150], 1)
        record_counts(db, "test", [Actual(MONDAY, "A", 480)])
        assert cells(run(db, [later]), "target") == [120]


def test_turning_it_off_brings_the_forecast_back(db):
    start(db, [100, 600], build_ahead_days=1)
    run(db, WEEK[:2])
    start(db, build_ahead_days=0)
    assert cells(run(db, WEEK[:2]), "target") == [100, 600]
    assert levelling_if_any(db, MONDAY, SUNDAY) is None


@pytest.mark.parametrize("planned", [False, True])
def test_what_if_and_the_outlook_use_the_targets_and_store_nothing(db, planned):
    start(db, [100, 600], build_ahead_days=1)
    if planned:
        add_pin(db, "test", Pin(MONDAY, "assign", "A", "e1"))
        run(db, WEEK[:2])
    before = contents(db)
    assert look_ahead(db, WEEK[:2], trainings=0, time_limit_s=10).shortfall == 0
    # Monday then builds all that it can: 350 ahead, and e2 makes 225 of the other 250.
    answer = what_if(db, Scenario(TUESDAY, absent=["e1"]), 10)
    assert (answer.plan.shortfall, answer.revision) == (25, 1 if planned else None)
    assert contents(db) == before


def test_what_if_can_try_the_fields_that_link_the_dates(db):
    start(db, [100, 600, 100])
    run(db, WEEK[:3])

    def tried(day, **fields):
        change = load(PlantSchema(), {"cells": document(fields)["cells"]})
        return what_if(db, Scenario(day, plant=change), 10).plan.cells[0]

    assert (tried(TUESDAY).shortfall, tried(TUESDAY, build_ahead_days=1).shortfall) == (150, 0)
    assert tried(TUESDAY, build_ahead_days=1, max_stock=40).shortfall == 110
    assert tried(WEDNESDAY, carry_over=True).target == 250


def test_a_nights_counts_reach_its_replan_after_midnight(db):
    publish_the_night(db)
    # 225 early and 240 by 02:00 were planned. From 400, the two make 240 more.
    with at("02:00", 1):
        assert record_counts(db, "test", [Actual(MONDAY, "A", 400, time=120)]).outdated == (MONDAY,)
        assert plan(db).stored.plan.shortfall == 60


def test_a_cell_that_is_held_back_stays_so_when_its_date_is_planned_later(db, levellings):
    # Day by day the one person makes A's 225, and B's 200 are short three times over.
    (cell,) = document()["cells"]
    cells_ab = [cell, cell | {"code": "B", "carry_over": True}]
    people = [person("e1") | {"skills": {"A": "all", "B": "all"}}]
    update(db, **document(cells=cells_ab, neighbours=[{"cells": ["A", "B"]}], operators=people))
    for day in WEEK[:3]:
        demand(db, day, A=225, B=200 * (day == MONDAY))
    run(db, [WEDNESDAY])
    planned = run(db, WEEK[:3])
    assert ([one.stored.plan.shortfall for one in planned], len(levellings)) == ([225, 0, 0], 1)
    assert not any(one.new for one in run(db, WEEK[:3], again=True))


def test_a_sick_call_builds_more_ahead(db):
    start(db, [100, 400], build_ahead_days=1)
    run(db, WEEK[:2])
    add_absence(db, "test", Absence("e1", TUESDAY, TUESDAY))
    (stock, short), (_, later) = cells(run(db, WEEK[:2]), "stock", "shortfall")
    assert stock >= 400 - 225 and short == later == 0


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize("at_once", [True, False])
@pytest.mark.parametrize("books", [{}, {"carry_over": True}])
def test_of_three_equal_people_each_is_spare_on_12_of_18_days(db, at_once, books):
    start(db, operators=[*TWO, person("e3")], **books)
    dates = [MONDAY + timedelta(days=n) for n in range(24)]
    working = [day for day in dates if day.weekday() < 5]
    for day in working:
        demand(db, day, A=100)
    for asked in [dates] if at_once else [[day] for day in working]:
        run(db, asked)
    assert get_tally(db, dates[-1] + timedelta(days=1)).spare == {"e1": 12, "e2": 12, "e3": 12}
    assert not any(one.new for one in run(db, working[-3:]))


def test_plans_of_an_earlier_release_count_as_history(db):
    start(db, [100, 100])
    spare = plan(db).stored.plan.spare
    with db.write() as connection:
        connection.execute(plan_summaries.delete())
        _summarise(connection)
    assert plan(db, TUESDAY).stored.plan.spare != spare
