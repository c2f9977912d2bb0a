"""Kill the server at random during imports, levelling, plans and deliveries, then look for anything lost.

python -m benchmarks.kills [KILLS]
"""

import json
import sys
import time
from collections import Counter
from contextlib import closing, suppress
from dataclasses import dataclass, field
from datetime import date, timedelta
from http.client import HTTPException
from itertools import product
from random import Random
from threading import Timer
from typing import Any

from benchmarks.rig.plants import admin_token
from benchmarks.rig.postgres import both_databases
from benchmarks.rig.receiver import Receiver
from benchmarks.rig.service import Client, Service, is_settled, planner, wait_for
from planner.bundled import EXAMPLE
from planner.services.plans.day_input import read_day
from planner.staffing.checker import check_plan
from planner.store.database import open_database
from planner.store.paging import EVERYTHING
from planner.store.plans import find_plan, page_of_revisions
from planner.store.tables.columns import now

_MONDAY = date(2100, 1, 4)
_FILLED = date(2001, 1, 1)
_CELLS = "ABCDEF"
_FILLER_DAYS, _DAYS = 60, 5
_SETTINGS = {"lease_s": 1, "time_limit_s": 1, "replan_delay_s": 1, "cores": 2}


@dataclass
class _Writer:
    """Each step is a few writes for one week. One without an answer is retried, as by an MES.

    A plant that is `levelled` has the same week at every step, and actuals.
    """

    random: Random
    levelled: bool
    steps: int = 0
    pending: list[tuple[str, Any, dict[str, str]]] = field(default_factory=list)
    demand: dict[date, int] = field(default_factory=dict)
    made: dict[date, int] = field(default_factory=dict)
    jobs: list[str] = field(default_factory=list)
    acknowledged: int = 0

    def send_next(self, client: Client) -> None:
        self.pending = self.pending or self._step()
        path, body, headers = self.pending[0]
        answer = client.call("POST", path, body, headers)
        if answer.status == 409:
            time.sleep(0.1)
            return
        if answer.status not in (200, 202):
            raise RuntimeError(f"{path}: {answer.status} {answer.body!r}")
        self.pending.pop(0)
        self.acknowledged += 1
        if answer.status == 202:
            self.jobs.append(answer.headers["Location"])
        if path == "plans":
            client.finished(answer)

    def _step(self) -> list[tuple[str, Any, dict[str, str]]]:
        self.steps += 1
        monday = _MONDAY + timedelta(weeks=1 if self.levelled else self.steps)
        week = {monday + timedelta(days=n): self.random.randrange(200, 700) for n in range(_DAYS)}
        self.demand |= week
        rows = [{"date": str(d), "cell": cell, "quantity": n} for d, n in week.items() for cell in _CELLS]
        # Every file gives the same dates one quantity, so a half-stored file would show as two.
        filler = [_FILLED - timedelta(days=back + 1) for back in range(_FILLER_DAYS)]
        file = "date,cell,quantity\n" + "".join(
            f"{d},{cell},{self.steps}\n" for d in filler for cell in _CELLS
        )
        writes: list[tuple[str, Any, dict[str, str]]] = [
            ("forecasts", {"rows": rows}, {}),
            ("imports", file.encode(), {"Content-Type": "text/csv", "Prefer": "respond-async"}),
            ("plans", {"date": str(monday), "days": _DAYS, "publish": True}, {}),
        ]
        if self.levelled:
            past = now().date() - timedelta(days=self.steps + 1)
            self.made[past] = self.random.randrange(20)
            counts = [{"date": str(past), "cell": cell, "made": self.made[past]} for cell in _CELLS]
            writes.insert(0, ("actuals", {"rows": counts}, {}))
        return [
            (path, body, {"Idempotency-Key": f"{path}-{self.steps}", **headers})
            for path, body, headers in writes
        ]


def survive_kills(
    url: str, kills: int, seed: int = 0, levelled: bool = False
) -> tuple[dict[str, int], list[str]]:
    """What happened, in counts, and every fault found."""
    planner(url, "import", str(EXAMPLE / "plant.json"))
    token = admin_token(url, "kills")
    writer, faults, children, left = _Writer(Random(seed), levelled), [], 0, 0
    with Receiver(delay_s=0.15) as receiver:
        with Service(url) as service:
            client = Client(service.port, token)
            client.call("POST", "webhooks", {"url": receiver.url})
            if not levelled:
                _unlink_dates(client)

        for _ in range(kills):
            with Service(url, **_SETTINGS) as service:
                client = Client(service.port, token)
                if len({row["quantity"] for row in _filler(client)}) > 1:
                    faults.append("an import was half stored")
                Timer(writer.random.uniform(0.05, 10 if levelled else 5), service.kill).start()
                with suppress(OSError, HTTPException):
                    while True:
                        writer.send_next(client)
            children, left = children + len(service.orphans), left + service.left
        with Service(url, **_SETTINGS) as service:
            client = Client(service.port, token)
            while writer.pending:
                writer.send_next(client)
            wait_for(lambda: is_settled(client, quiet_s=2.5), 600)
            wait_for(lambda: all(one["state"] != "pending" for one in client.every("webhooks/1/deliveries")))
            jobs, events = client.every("jobs"), _events(client)
            faults += _lost_writes(client, writer, jobs) + _broken_plans(url, writer, events)
    arrived = Counter(json.loads(body)["id"] for _, body in receiver.received)
    faults += [f"event {event['id']} never arrived" for event in events if event["id"] not in arrived]
    if left := left + service.left:
        faults.append(f"{left} processes were left behind")
    return {
        "kills": kills,
        "solvers and helpers orphaned": children,
        "writes acknowledged": writer.acknowledged,
        "jobs cut short": sum(job["attempts"] > 1 for job in jobs),
        "plans": len(writer.demand),
        "events": len(events),
        "delivered twice": sum(times > 1 for times in arrived.values()),
    }, faults


def _unlink_dates(client: Client) -> None:
    """So that they are spread over the cores."""
    plant = client.call("GET", "plant").json
    plant["cells"] = [cell | {"build_ahead_days": 0, "carry_over": False} for cell in plant["cells"]]
    plant["products"] = [one | {"components": [], "safety_stock": 0} for one in plant["products"]]
    if (answer := client.call("PUT", "plant", plant)).status != 200:
        raise RuntimeError(f"plant: {answer.status} {answer.body!r}")


def _filler(client: Client) -> list[Any]:
    return client.every(f"forecasts?to={_FILLED}")


def _events(client: Client) -> list[Any]:
    events: list[Any] = []
    while batch := client.call("GET", f"events?after={events[-1]['cursor'] if events else 0}").json["items"]:
        events += batch
    return events


def _lost_writes(client: Client, writer: _Writer, jobs: list[Any]) -> list[str]:
    faults = [f"job {job['id']} failed: {job['errors']}" for job in jobs if job["state"] != "done"]
    asked = sorted(f"/api/v1/jobs/{job['id']}" for job in jobs if job["created_by"] == "kills")
    if asked != sorted(writer.jobs):
        faults.append("the stored jobs are not those that were accepted, each once")
    stored = Counter((row["date"], row["quantity"]) for row in client.every(f"forecasts?from={_MONDAY}"))
    if stored != {(str(day), quantity): len(_CELLS) for day, quantity in writer.demand.items()}:
        faults.append("the stored forecast is not the one acknowledged")
    if [row["quantity"] for row in _filler(client)] != [writer.steps] * _FILLER_DAYS * len(_CELLS):
        faults.append("the last file imported is not the one that stands")
    made = Counter((row["date"], row["made"]) for row in client.every("actuals"))
    if made != {(str(day), units): len(_CELLS) for day, units in writer.made.items()}:
        faults.append("the stored actuals are not those acknowledged")
    return faults


def _broken_plans(url: str, writer: _Writer, events: list[Any]) -> list[str]:
    faults = []
    told = Counter(
        (e["data"]["date"], e["data"]["revision"]) for e in events if e["type"] == "plan.published"
    )
    with closing(open_database(url)) as db, db.read() as connection:
        for day in writer.demand:
            stored, given = find_plan(connection, day), read_day(connection, day)
            revisions = page_of_revisions(connection, day, EVERYTHING).items
            published = [one.revision for one in revisions if one.published_at]
            if stored is None or stored.revision.stale or not published:
                faults.append(f"{day} has no published plan, or its latest is stale")
            elif len(revisions) > 1 and not writer.levelled:
                faults.append(f"{day} was planned twice")
            elif check_plan(given.plant, given.demand, stored.plan):
                faults.append(f"{day} has a plan that fails the checker")
            elif any(told[str(day), revision] != 1 for revision in published):
                faults.append(f"{day} does not have exactly one event for each publication")
    return faults


def main() -> None:
    failed, kills = False, int(sys.argv[1]) if sys.argv[1:] else 50
    with both_databases() as kinds:
        for (name, new_database), levelled in product(kinds.items(), (False, True)):
            counts, faults = survive_kills(new_database(), kills, levelled=levelled)
            figures = ", ".join(f"{number} {what}" for what, number in counts.items())
            print(f"{name}, {'levelled' if levelled else 'spread'}: {figures}")
            print("\n".join(faults) or "  nothing lost, half written, undelivered or left behind", flush=True)
            failed |= bool(faults)
    sys.exit(failed)


if __name__ == "__main__":
    main()
