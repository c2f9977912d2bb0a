"""How soon a sick call is replanned behind two hard horizons, and how soon cancelled jobs stop."""

import time
from datetime import datetime
from pathlib import Path
from typing import Any

from benchmarks.rig.plants import MONDAY, admin_token, store_plant, working_days
from benchmarks.rig.processes import seconds_until_quiet
from benchmarks.rig.service import Client, Service, planner, wait_for

_TARGET_S, _REPLAN_LIMIT_S = 2, 3


def urgency(url: str, folder: Path) -> bool:
    store_plant(url, folder, working_days(20))
    planner(url, "plan", "--date", str(MONDAY), "--time-limit", "1", "--publish", "--brief")
    token = admin_token(url, "load")
    with Service(url, replan_delay_s=0, time_limit_s=_REPLAN_LIMIT_S) as service:
        client = Client(service.port, token)
        wait_for(lambda: client.every("jobs") and not _open_jobs(client), 600)
        for days in (26, 19):
            client.call(
                "POST", "plans", {"date": str(MONDAY), "days": days, "time_limit_s": 120, "again": True}
            )
        time.sleep(4)
        busy = len(_open_jobs(client))
        times = [_sick_call(client, asked) for asked in (True, False)]
        unfinished, asked = _settled(client), time.monotonic()
        cancelled = [client.call("DELETE", f"jobs/{job['id']}").json for job in unfinished]
        answered = datetime.now().astimezone()
        stopped_s = time.monotonic() - asked + seconds_until_quiet(service.process.pid)
        time.sleep(1)
        late = any(datetime.fromisoformat(one["created_at"]) > answered for one in client.every("plans"))
        whole = not late and not _open_jobs(client)
    for how, (started_s, planned_s) in zip(("asked for", "left to the scheduler"), times, strict=True):
        print(f"  a replan {how} starts after {started_s:.2f} s, and is stored after {planned_s:.1f} s")
    print(f"  {busy} horizons were open; {len(cancelled)} cancelled jobs stop after {stopped_s:.2f} s")
    print(
        f"  {'nothing' if whole else 'SOMETHING'} stored after that, {service.left} processes left",
        flush=True,
    )
    slowest = max(stopped_s, *(started_s for started_s, _ in times))
    return busy == 2 and slowest <= _TARGET_S and whole and not service.left


def _open_jobs(client: Client) -> list[Any]:
    return [job for job in client.every("jobs") if job["state"] in ("queued", "running")]


def _settled(client: Client) -> list[Any]:
    """The open jobs, once the scheduler has answered the last change."""
    time.sleep(2)
    return _open_jobs(client)


def _sick_call(client: Client, asked: bool) -> tuple[float, float]:
    """The seconds from reporting the absence to the start of the date's job, and to its end."""
    known, plan = client.every("jobs")[0]["id"], client.call("GET", f"plans/{MONDAY}").json
    runs = (run for cell in plan["cells"] for run in cell["runs"])
    absence = {"operator": next(runs)["routes"][0]["operator"], "from": str(MONDAY), "to": str(MONDAY)}
    called = datetime.now().astimezone()
    client.call("POST", "absences", absence)
    if asked:
        client.call("POST", "plans", {"date": str(MONDAY)})

    def replans() -> list[Any]:
        own = [job for job in client.every("jobs") if job["id"] > known and job["arguments"]["days"] == 1]
        return own if all(job["state"] in ("done", "failed") for job in own) else []

    job = wait_for(replans)[-1]
    if job["state"] != "done" or client.call("GET", f"plans/{MONDAY}").json["revision"] == plan["revision"]:
        raise RuntimeError(f"the sick call was not replanned: {job}")
    _settled(client)
    started, finished = (datetime.fromisoformat(job[name]) - called for name in ("started_at", "finished_at"))
    return started.total_seconds(), finished.total_seconds()
