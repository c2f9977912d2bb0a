"""Sixteen clients reading and writing on loopback, then the rate of reading a stored plan against /healthz.

python -m benchmarks.load [SECONDS]
"""

import socket
import sys
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from functools import partial
from random import Random
from uuid import uuid4

from benchmarks import REFERENCE
from benchmarks.rig.postgres import both_databases
from benchmarks.rig.service import Answer, Client, Service, planner, wait_for

PLANT = REFERENCE / "plants" / "twelve-cells"
DATE = date(2027, 1, 4)
CLIENTS = 16


def _mixed(client: Client, random: Random) -> Answer:
    """Seven reads to three writes."""
    day = str(DATE + timedelta(days=random.randrange(3)))
    once = {"Idempotency-Key": uuid4().hex}
    absence = {"operator": f"op{random.randrange(1, 40):03}", "from": day, "to": day}
    row = {"date": day, "cell": f"C{random.randrange(1, 13):02}", "quantity": random.randrange(100, 400)}
    reads = [f"plans/{DATE}", f"plans/{DATE}", "plant", "events", "jobs", "forecasts", "cells/C01/balances"]
    if random.random() < 0.7:
        return client.call("GET", random.choice(reads))
    writes = [
        partial(client.call, "POST", "forecasts", {"rows": [row]}, once),
        partial(client.call, "POST", "forecasts", {"rows": [row]}),
        partial(client.call, "POST", "absences", absence),
        partial(client.call, "DELETE", "absences?" + "&".join(f"{k}={v}" for k, v in absence.items())),
        partial(client.call, "POST", f"plans/{DATE}/publish", {"allow_stale": True}),
        partial(client.call, "POST", "plans", {"date": day}, once),
    ]
    return random.choices(writes, weights=[3, 3, 3, 3, 1, 1])[0]()


def _drive(
    connect: Callable[[], Client], request: Callable[[Client, Random], Answer], seconds: float
) -> tuple[Counter[int], list[float]]:
    def one(seed: int) -> list[tuple[int, float]]:
        client, random, results = connect(), Random(seed), []
        while (started := time.monotonic()) < deadline:
            results.append((request(client, random).status, time.monotonic() - started))
        return results

    deadline = time.monotonic() + seconds
    with ThreadPoolExecutor(CLIENTS) as pool:
        results = [result for own in pool.map(one, range(CLIENTS)) for result in own]
    return Counter(status for status, _ in results), sorted(took for _, took in results)


def _rate(connect: Callable[[], Client], path: str) -> float:
    statuses, _ = _drive(connect, lambda client, _: client.call("GET", path), 5)
    return statuses[200] / 5


def _refusals(port: int, client: Client) -> str:
    started = time.monotonic()
    with socket.create_connection(("127.0.0.1", port)) as raw:
        raw.sendall(b"PUT /api/v1/plant HTTP/1.1\r\nHost: planner\r\nContent-Length: 60000000\r\n\r\n")
        status = raw.recv(100).split()[1].decode()
    between = time.monotonic()
    nested = client.call("PUT", "plant", b"[" * 1_000_000).status
    return (
        f"60 MB announced: {status} in {1000 * (between - started):.0f} ms; "
        f"a million levels deep: {nested} in {1000 * (time.monotonic() - between):.0f} ms"
    )


def measure(url: str, seconds: float) -> bool:
    planner(url, "import", str(PLANT / "plant.json"), str(PLANT / "forecast.csv"))
    planner(url, "plan", "--date", str(DATE))
    token = planner(url, "token", "create", "load", "--role", "admin").strip()
    with Service(url) as service:
        connect = partial(Client, service.port, token)
        statuses, times = _drive(connect, _mixed, seconds)
        client = connect()
        wait_for(lambda: not client.call("GET", "jobs?state=queued").json["total"], 600)
        time.sleep(15)
        failed = client.call("GET", "jobs?state=failed").json["total"]
        health, plan = _rate(connect, "/healthz"), _rate(connect, f"plans/{DATE}")
        locked = service.log().count("database is locked")
        print(f"  {len(times):,} requests in {seconds:.0f} s, by status {dict(sorted(statuses.items()))}")
        print(f"  median {1000 * times[len(times) // 2]:.0f} ms, slowest {1000 * times[-1]:.0f} ms")
        print(f"  {locked} locked, {failed} failed jobs")
        print(f"  /healthz {health:.0f} a second, a stored plan {plan:.0f}: {plan / health:.0%}")
        print(f"  {_refusals(service.port, client)}", flush=True)
    return max(statuses) < 500 and not locked and not failed and 3 * plan >= health


def main() -> None:
    met = []
    with both_databases() as urls:
        for name, url in urls.items():
            print(name)
            met.append(measure(url, float(sys.argv[1]) if sys.argv[1:] else 60))
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
