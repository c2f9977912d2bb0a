from contextlib import closing
from datetime import timedelta

import pytest

from planner.domain.calendar import horizon
from planner.domain.errors import InputError
from planner.services.plans.reads import get_plan
from planner.services.reports.efficiency import implied_efficiencies
from planner.services.reports.orders import stored_orders
from planner.services.reports.period import get_report
from planner.services.running.demo import demo_database, fresh_database, load_example
from planner.services.settings import Settings
from tests.small_plant import contents, store
from tests.week import at


@pytest.mark.slow
@pytest.mark.parametrize(
    "now", [("11:20", 2), ("02:00", 5), ("23:00", 1)], ids=["wednesday", "saturday", "tuesday night"]
)
def test_the_demo_has_transfers_a_late_order_and_counts_that_leave_no_plan_stale(tmp_path, monkeypatch, now):
    monkeypatch.setattr("planner.services.running.demo._LEVELLING_S", 0.5)
    with at(*now), closing(fresh_database(tmp_path / "demo.db")) as db:
        # So short a search for targets leaves a gap, under which no plan is shown as proven.
        plans = [planned.stored.as_solved for planned in load_example(db)]
        assert not any(get_plan(db, plan.date).revision.stale for plan in plans)
        # F missed its plan now and then in the past month, and C on the last days.
        slow = [one.cell for one in implied_efficiencies(db).values() if one.implied < one.efficiency]
        assert slow == ["C", "F"]
        month = get_report(db, plans[0].date - timedelta(weeks=4), 21).plant.total.figures
        assert [name for name, figure in month.items() if not figure] == ["missing_counts"]
        book = stored_orders(db, horizon(plans[0].date, 28))
    (late,) = (one for one in book.orders if one.late)
    assert late.expected and not book.outdated and len({one.row.terms.customer for one in book.orders}) == 3
    # At night the first day is over, and has made up the backlog.
    assert (len(plans), bool(plans[0].cells[2].opening_backlog)) == (
        (9, False) if now[0] == "23:00" else (10, True)
    )
    assert all(plan.optimal for plan in plans) and sum(bool(plan.transfers) for plan in plans) > 5
    assert [bool(plan.shortfall) for plan in plans].count(True) == 1


def test_a_second_demo_leaves_the_running_one_its_data(tmp_path):
    with demo_database(tmp_path) as first:
        store(first)
        with demo_database(tmp_path) as second:
            assert second.name.endswith("demo-2.db")
        first.close()
        assert contents(first)["cells"]
    with demo_database(tmp_path) as later:
        assert later.name == first.name and not contents(later)["cells"]


def test_settings_come_from_the_environment():
    given = {"PLANNER_PLAN_AT": "4:30", "PLANNER_AUTO_PUBLISH": "Yes", "PLANNER_HORIZON_DAYS": ""}
    assert Settings.from_environment(given) == Settings(plan_at=270, auto_publish=True)
    assert not Settings.from_environment({}).auto_publish


@pytest.mark.parametrize(
    ("name", "value"),
    [("PLAN_AT", "25:00"), ("HORIZON_DAYS", "367"), ("TIME_LIMIT_S", "nan"), ("AUTO_PUBLISH", "maybe")],
)
def test_a_bad_setting_is_named(name, value):
    with pytest.raises(InputError, match=f"PLANNER_{name}: must be .*, not '{value}'"):
        Settings.from_environment({f"PLANNER_{name}": value})
