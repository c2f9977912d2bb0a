"""PostgreSQL's passing faults, on a throwaway server."""

import psycopg
import pytest

from benchmarks.rig.service import wait_for
from planner.jobs.lease import Lease
from planner.jobs.runner import run_job, run_pending
from planner.jobs.tasks import TASKS
from planner.server.factory import create_app
from planner.services.access.tokens import create_token
from planner.services.jobs.queue import get_job, queue_plan
from planner.services.plans.planning import PlanChoices
from planner.services.running.runtime import Runtime
from planner.services.settings import Settings
from tests.small_plant import MONDAY

pytestmark = pytest.mark.parametrize("url", ["postgresql"], indirect=True)


def idle_too_long(connection, url):
    pid = connection.exec_driver_sql("SELECT pg_backend_pid()").scalar()
    connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 1")
    with psycopg.connect(url, autocommit=True) as watcher:
        wait_for(lambda: not watcher.execute("SELECT 1 FROM pg_stat_activity WHERE pid = %s", [pid]).rowcount)


def read_only(connection, url):
    connection.exec_driver_sql("SET TRANSACTION READ ONLY")
    connection.exec_driver_sql("DELETE FROM marks")


@pytest.mark.parametrize("fault", [idle_too_long, read_only])
def test_a_job_outlives_the_fault(small_db, url, monkeypatch, fault):
    def interrupted(*_):
        with small_db.write() as connection:
            fault(connection, url)

    job = queue_plan(small_db, "test", MONDAY, 1, PlanChoices())
    with monkeypatch.context() as patch:
        patch.setitem(TASKS, "plan", interrupted)
        lease = Lease.take(small_db, -1)
        lease.seconds = 600
        run_job(Runtime(small_db, Settings()), lease)
    assert get_job(small_db, job.id).open
    run_pending(small_db, Settings())
    assert get_job(small_db, job.id).state == "done"


def test_a_read_only_server_serves_reads_answers_503_to_writes_and_is_left_for_the_new_primary(small_db, url):
    client = create_app(small_db, Settings()).test_client()
    headers = {"Authorization": f"Bearer {create_token(small_db, 'test', 'mes', 'planner')[1]}"}

    def post():
        rows = [{"date": str(MONDAY), "cell": "A", "quantity": 5}]
        return client.post("/api/v1/forecasts", json={"rows": rows}, headers=headers)

    with psycopg.connect(url, autocommit=True) as admin:
        admin.execute(f"ALTER DATABASE {admin.info.dbname} SET default_transaction_read_only = on")
        small_db.close()
        assert (post().status_code, post().headers["Retry-After"]) == (503, "5")
        assert client.get("/api/v1/plant", headers=headers).status_code == 200
        admin.execute(f"ALTER DATABASE {admin.info.dbname} RESET ALL")
    # The connection that served the read is still read-only, and goes with its first refusal.
    assert [post().status_code, post().status_code] == [503, 200]
