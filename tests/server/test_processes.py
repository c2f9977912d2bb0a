"""The service as real processes, on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from datetime import datetime, timedelta

import pytest

from benchmarks.kills import survive_kills
from benchmarks.rig.service import Client, Service, environment, wait_for
from planner.bundled import EXAMPLE
from planner.domain.shifts import WEEKDAYS
from planner.services.access.tokens import create_token
from planner.services.jobs.queue import queue_plan
from planner.services.plans.planning import PlanChoices
from planner.services.plant.reads import get_plant
from tests.small_plant import MONDAY, demand, event_types, update

needs_sigterm = pytest.mark.skipif(os.name != "posix", reason="Windows has no SIGTERM to stop cleanly on")


def refuses_connections(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) != 0


@pytest.mark.slow
def test_four_servers_make_one_plan_and_one_event_per_trigger(small_db, url):
    update(small_db, shifts=[{"code": "day", "start": "06:00", "end": "14:00", "weekdays": list(WEEKDAYS)}])
    day = get_plant(small_db).today() + timedelta(days=2)
    demand(small_db, day, A=100)
    token = create_token(small_db, "test", "mes", "planner")[1]
    far_off = datetime.now(get_plant(small_db).zone) + timedelta(hours=12)
    settings = {"auto_publish": 1, "replan_delay_s": 0, "plan_at": f"{far_off:%H:%M}"}
    with ExitStack() as stack:
        servers = [stack.enter_context(Service(url, **settings)) for _ in range(4)]
        client, *_ = [Client(server.port, token) for server in servers]
        wait_for(lambda: client.call("GET", f"plans/{day}/published").status == 200)
        # A change while the daily run is still open would rightly get a job for its own date as well.
        wait_for(lambda: [job["state"] for job in client.every("jobs")] == ["done"])
        client.call("POST", "forecasts", {"rows": [{"date": str(day), "cell": "A", "quantity": 400}]})
        wait_for(lambda: client.call("GET", f"plans/{day}/published").json["revision"] == 2)
        # Each of the four looks twice a second.
        time.sleep(1.5)
        assert [bool(job["trigger"]) for job in client.every("jobs")] == [False, True]
        assert len(client.every(f"plans/{day}/revisions")) == 2
    assert event_types(small_db) == ["plan.published", "plan.stale", "plan.published"]


@pytest.mark.slow
@pytest.mark.parametrize("levelled", [False, True])
def test_kills_at_random_moments_lose_nothing(url, levelled):
    counts, faults = survive_kills(url, kills=1 if levelled else 2, levelled=levelled)
    assert faults == []
    assert counts["events"] >= counts["plans"] > 0


@pytest.mark.slow
@needs_sigterm
def test_sigterm_finishes_the_request_under_way_and_exits_cleanly(small_db, url):
    token = create_token(small_db, "test", "mes", "planner")[1]
    body = json.dumps({"rows": [{"date": str(MONDAY), "cell": "A", "quantity": 5}]}).encode()
    head = (
        f"POST /api/v1/forecasts HTTP/1.1\r\nHost: planner\r\nAuthorization: Bearer {token}\r\n"
        f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\nExpect: 100-continue\r\n\r\n"
    )
    with Service(url) as service, socket.create_connection(("127.0.0.1", service.port), 60) as client:
        assert "/sign-in/" in service.read_line()
        client.sendall(head.encode())
        assert client.recv(100).startswith(b"HTTP/1.1 100")
        service.process.send_signal(signal.SIGTERM)
        wait_for(lambda: refuses_connections(service.port))
        client.sendall(body)
        assert client.recv(100).startswith(b"HTTP/1.1 200")
        assert service.process.wait(60) == 0
        assert "POST /api/v1/forecasts 200" in service.log() and service.log().endswith("stopped\n")


@pytest.mark.slow
def test_an_oversized_body_is_refused_before_it_is_sent_and_a_taken_port_is_named(tmp_path):
    url = f"sqlite:///{tmp_path}/planner.db"
    with Service(url) as service:
        refused = Client(service.port, "").call("PUT", "plant", headers={"Content-Length": "60000000"})
        assert (refused.status, refused.json["detail"]) == (413, "body: is larger than the limit of 50 MB")
        command = [sys.executable, "-m", "planner", "serve", "--port", str(service.port)]
        second = subprocess.run(command, env=environment(url), capture_output=True, text=True)
        assert second.returncode == 2 and "cannot listen there" in second.stderr


@pytest.mark.slow
@needs_sigterm
def test_a_worker_runs_the_jobs_beside_app_py(small_db, url):
    queue_plan(small_db, "test", MONDAY, 1, PlanChoices(publish=True))
    with subprocess.Popen([sys.executable, "-m", "planner", "worker"], env=environment(url)) as worker:
        try:
            wait_for(lambda: event_types(small_db))
            ask = "from app import app; print(app.test_client().get('/healthz').json['status'])"
            answer = subprocess.check_output(
                [sys.executable, "-c", ask], env=environment(url), cwd=EXAMPLE.parents[1]
            )
        finally:
            worker.terminate()
    assert (answer.strip(), worker.returncode) == (b"ok", 0)


@pytest.mark.slow
def test_app_py_logs_refusals_under_another_wsgi_server(tmp_path):
    ask = "from app import app; app.test_client().put('/api/v1/plant')"
    done = subprocess.run(
        [sys.executable, "-c", ask],
        env=environment(f"sqlite:///{tmp_path}/planner.db"),
        cwd=EXAMPLE.parents[1],
        capture_output=True,
        text=True,
    )
    assert "PUT /api/v1/plant 401" in done.stderr and "at 127.0.0.1" in done.stderr
