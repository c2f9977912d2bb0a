"""Thirty whole-shift days of hundred-cells on one core and on two, by the command and by workers."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager

from benchmarks import REFERENCE
from benchmarks.rig.plants import MONDAY, admin_token, store_plant, working_days
from benchmarks.rig.service import Client, Service, planner, wait_for
from planner.services.plans.reads import get_plans
from planner.store.database import open_database

_DATES = working_days(30)
_DAYS = (_DATES[-1] - MONDAY).days + 1
_TARGET, _COMMAND_S = 0.65, 25


@contextmanager
def _on_cores(count: int) -> Iterator[None]:
    """What is started inside inherits them. Only Linux can; elsewhere one core means one planning process."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:count])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def by_command(url: str, cores: int) -> float:
    started = time.monotonic()
    planner(url, "plan", "--date", str(MONDAY), "--days", str(_DAYS), cores=cores)
    return time.monotonic() - started


def by_workers(url: str, cores: int, workers: int = 1) -> float:
    token = admin_token(url, "load")
    with ExitStack() as stack:
        services = [stack.enter_context(Service(url, cores=cores // workers)) for _ in range(workers)]
        client, *_ = [Client(service.port, token) for service in services]
        wait_for(lambda: client.call("GET", "jobs?state=done").json["total"])
        started = time.monotonic()
        client.finished(client.call("POST", "plans", {"date": str(MONDAY), "days": _DAYS}), every_s=0.25)
        return time.monotonic() - started


def ratio(new_database: Callable[[], str], way: Callable[[str, int], float]) -> bool:
    seconds, documents = [], []
    for cores in (1, 2):
        store_plant(url := new_database(), REFERENCE / "plants" / "hundred-cells", _DATES)
        with _on_cores(cores):
            seconds.append(way(url, cores))
        with closing(open_database(url)) as db:
            documents.append([one.document for one in get_plans(db, _DATES)])
    one, two = seconds
    same = sum(a == b for a, b in zip(*documents, strict=True))
    print(f"  one core {one:.1f} s, two {two:.1f} s: {two / one:.2f}; {same} plans are the same", flush=True)
    return two <= min(_TARGET * one, _COMMAND_S if way is by_command else one) and same == len(_DATES)
