"""Kill the server at random moments during imports, plans and deliveries, then look for anything lost.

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
from random import Random
from threading import Timer
from typing import Any

from benchmarks.rig.postgres import both_databases
from benchmarks.rig.receiver import Receiver
from benchmarks.rig.service import Client, Service, planner, wait_for
from planner.bundled import EXAMPLE
from planner.services.plans.stored_day import read_day
from planner.staffing.checker import check_plan
from planner.store.database import open_database
from planner.store.plans import find_plan

_MONDAY = date(2100, 1, 4)
_CELLS = "ABCDEF"
_FILLER_DAYS = 60


@dataclass
class _Writer:
    """Each step is three writes for a date of its own. One without an answer is retried, as by an MES."""

    random: Random
    steps: int = 0
    pending: list[tuple[str, Any, dict[str, str]]] = field(default_factory=list)
    demand: dict[date, int] = field(default_factory=dict)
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
        day = _MONDAY + timedelta(weeks=self.steps)
        quantity = self.demand[day] = self.random.randrange(200, 700)
        rows = [{"date": str(day), "cell": cell, "quantity": quantity} for cell in _CELLS]
        # Every file gives the same dates one quantity, so a half-stored file would show as two.
        filler = [_MONDAY - timedelta(days=back + 1) for back in range(_FILLER_DAYS)]
        file = "date,cell,quantity\n" + "".join(
            f"{d},{cell},{self.steps}\n" for d in filler for cell in _CELLS
        )
        return [
            (path, body, {"Idempotency-Key": f"{path}-{self.steps}", **headers})
            for path, body, headers in (
                ("forecasts", {"rows": rows}, {}),
                ("imports", file.encode(), {"Content-Type": "text/csv", "Prefer": "respond-async"}),
                ("plans", {"date": str(day), "publish": True}, {}),
            )
        ]


def survive_kills(url: str, kills: int, seed: int = 0) -> tuple[dict[str, int], list[str]]:
    """What happened, in counts, and every fault found."""
    planner(url, "import", str(EXAMPLE / "plant.json"))
    token = planner(url, "token", "create", "kills", "--role", "admin").strip()
    writer, faults = _Writer(Random(seed)), []
    with Receiver(delay_s=0.15) as receiver:
        with Service(url) as service:
            Client(service.port, token).call("POST", "webhooks", {"url": receiver.url})
        for _ in range(kills):
            with Service(url, lease_s=1) as service:
                client = Client(service.port, token)
                if len({row["quantity"] for row in _filler(client)}) > 1:
                    faults.append("an import was half stored")
                Timer(writer.random.uniform(0.05, 4), service.process.kill).start()
                with suppress(OSError, HTTPException):
                    while True:
                        writer.send_next(client)
        with Service(url, lease_s=1) as service:
            client = Client(service.port, token)
            while writer.pending:
                writer.send_next(client)
            wait_for(lambda: all(job["state"] in ("done", "failed") for job in client.every("jobs")))
            wait_for(lambda: all(one["state"] != "pending" for one in client.every("webhooks/1/deliveries")))
            jobs, events = client.every("jobs"), _events(client)
            faults += _lost_writes(client, writer, jobs) + _broken_plans(url, writer, events)
    arrived = Counter(json.loads(body)["id"] for _, body in receiver.received)
    faults += [f"event {event['id']} never arrived" for event in events if event["id"] not in arrived]
    return {
        "kills": kills,
        "writes acknowledged": writer.acknowledged,
        "jobs cut short": sum(job["attempts"] > 1 for job in jobs),
        "plans": writer.steps,
        "events": len(events),
        "delivered twice": sum(times > 1 for times in arrived.values()),
    }, faults


def _filler(client: Client) -> list[Any]:
    return client.every(f"forecasts?to={_MONDAY}")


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
    return faults


def _broken_plans(url: str, writer: _Writer, events: list[Any]) -> list[str]:
    faults = []
    published = Counter(event["data"]["date"] for event in events if event["type"] == "plan.published")
    with closing(open_database(url)) as db, db.read() as connection:
        for day in writer.demand:
            stored, given = find_plan(connection, day), read_day(connection, day)
            if stored is None or (stored.revision.revision, stored.revision.state) != (1, "published"):
                faults.append(f"{day} does not have exactly one, published, plan")
            elif check_plan(given.plant, given.demand, stored.plan) or published[str(day)] != 1:
                faults.append(f"{day} has a plan that fails the checker, or not exactly one event")
    return faults


def main() -> None:
    failed = False
    with both_databases() as urls:
        for name, url in urls.items():
            counts, faults = survive_kills(url, int(sys.argv[1]) if sys.argv[1:] else 50)
            print(f"{name}: " + ", ".join(f"{number} {what}" for what, number in counts.items()))
            print("\n".join(faults) or "  nothing lost, half written or undelivered", flush=True)
            failed |= bool(faults)
    sys.exit(failed)


if __name__ == "__main__":
    main()
