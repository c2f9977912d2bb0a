from planner.jobs.triggers import queue_due_plans
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.plans.reads import get_plan
from planner.services.settings import Settings
from planner.store.tables.columns import now
from tests.api.test_stock import start
from tests.small_plant import MONDAY, TUESDAY
from tests.web.visitors import Visitor
from tests.week import at


def test_the_day_page_names_the_earlier_date_and_the_scheduler_sees_it_go_by(app, db):
    with at("04:00"):
        start(db, build_ahead_days=1)
        plan_dates(db, "test", [TUESDAY], PlanChoices(publish=True))
        assert f"Plan and publish {MONDAY} as well." in Visitor(app, "viewer").open(f"/day/{TUESDAY}").text
    with at("15:00"):
        queue_due_plans(db, Settings(), now())
        assert get_plan(db, TUESDAY).revision.stale
