from datetime import timedelta

from prometheus_client.parser import text_string_to_metric_families

from benchmarks.rig.receiver import Receiver
from planner.jobs.deliveries import BACK_OFF_S, deliver_due
from planner.services.webhooks.subscriptions import add_webhook, retry_webhook
from planner.store.tables.columns import now
from tests.small_plant import MONDAY, demand, plan


def figures(api):
    answer = api("GET", "/metrics", role="viewer")
    assert answer.status_code == 200 and answer.mimetype == "text/plain"
    samples = (one for family in text_string_to_metric_families(answer.text) for one in family.samples)
    return {(one.name, *one.labels.values()): one.value for one in samples}


def test_the_metrics_need_a_token(empty_api):
    assert empty_api("GET", "/metrics", role=None).status_code == 401
    assert figures(empty_api)["planner_stale_dates",] == 0


def test_the_metrics_follow_a_job_and_its_plan(api):
    accepted = api("POST", "plans", {"date": str(MONDAY)})
    assert figures(api)["planner_jobs", "waiting"] == 1
    api.finish(accepted)
    found = figures(api)
    assert (found["planner_jobs", "waiting"], found["planner_solve_seconds_count", "date"]) == (0, 1)
    assert sum(value for key, value in found.items() if key[0] == "planner_job_wait_seconds_count") == 1
    assert (found["planner_stale_dates",], found["planner_webhook_failures_total",]) == (0, 0)
    demand(api.db, A=100)
    assert figures(api)["planner_stale_dates",] == 1


def test_the_metrics_count_a_webhook_s_failures_and_what_it_is_still_owed(api, monkeypatch):
    def after(days):
        monkeypatch.setattr("planner.jobs.deliveries.now", lambda: now() + timedelta(days=days))
        deliver_due(api.db, 30)
        found = figures(api)
        owed = (found["planner_webhook_deliveries", state] for state in ("pending", "failed"))
        return found["planner_webhook_failures_total",], *owed

    attempts = len(BACK_OFF_S) + 1
    with Receiver() as receiver:
        receiver.answers += [500] * attempts
        add_webhook(api.db, "test", receiver.url)
        plan(api.db, publish=True)
        seen = [after(2 * attempt) for attempt in range(attempts)]
        assert (seen[0], seen[-1]) == ((1, 1, 0), (attempts, 0, 1))
        retry_webhook(api.db, "test", 1)
        assert after(2 * attempts) == (attempts, 0, 0)
