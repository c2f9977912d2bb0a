"""The service under load: sixteen clients, sick calls behind hard horizons, and a horizon on two cores.

python -m benchmarks.load [SECONDS] [PART...]
"""

import socket
import sys
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from random import Random
from uuid import uuid4

from benchmarks import REFERENCE
from benchmarks.rig.plants import admin_token
from benchmarks.rig.postgres import both_databases
from benchmarks.rig.service import Answer, Client, Service, is_settled, planner, wait_for
from benchmarks.rig.spreading import by_command, by_workers, ratio
from benchmarks.rig.urgency import urgency
from benchmarks.timing import run_parts
from planner.store.tables.columns import now

PLANT = REFERENCE / "plants" / "twelve-cells"
LEVELLED = REFERENCE / "horizons" / "twelve-cells"
HARD = REFERENCE / "hard-days" / "all-skilled-30"
DATE = date(2027, 1, 4)
CLIENTS = 16


def _mixed(client: Client, random: Random, counts: bool) -> Answer:
    """Seven reads to three writes."""
    day = str(DATE + timedelta(days=random.randrange(3)))
    once = {"Idempotency-Key": uuid4().hex}
    absence = {"operator": f"op{random.randrange(1, 40):03}", "from": day, "to": day}
    row = {"date": day, "cell": f"C{random.randrange(1, 13):02}", "quantity": random.randrange(100, 400)}
    count = {"date": str(now().date() - timedelta(days=2)), "cell": row["cell"], "made": random.randrange(50)}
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
        partial(client.call, "POST", "plans", {"date": str(DATE), "days": 5}, once),
        partial(client.call, "POST", "actuals", {"rows": [count]}),
    ]
    return random.choices(writes, weights=[3, 3, 3, 3, 1, 1, 0.1, 3 * counts])[0]()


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


def measure(url: str, seconds: float, folder: Path) -> bool:
    planner(url, "import", str(folder / "plant.json"), str(folder / "forecast.csv"))
    planner(url, "plan", "--date", str(DATE), "--time-limit", "5")
    token = admin_token(url, "load")
    with Service(url, time_limit_s=5) as service:
        connect = partial(Client, service.port, token)
        statuses, times = _drive(connect, partial(_mixed, counts=folder == LEVELLED), seconds)
        client, ended = connect(), time.monotonic()
        wait_for(lambda: is_settled(client, quiet_s=12), 900, 1)
        settled_s = time.monotonic() - ended
        stale = sum(one["stale"] for one in client.every(f"plans?from={now().date()}"))
        failed = client.call("GET", "jobs?state=failed").json["total"]
        health, plan = _rate(connect, "/healthz"), _rate(connect, f"plans/{DATE}")
        locked = service.log().count("database is locked")
        print(f"  {len(times):,} requests in {seconds:.0f} s, by status {dict(sorted(statuses.items()))}")
        print(f"  median {1000 * times[len(times) // 2]:.0f} ms, slowest {1000 * times[-1]:.0f} ms")
        print(
            f"  {locked} locked, {failed} failed jobs; idle after {settled_s:.0f} s, with {stale} plans stale"
        )
        print(f"  /healthz {health:.0f} a second, a stored plan {plan:.0f}: {plan / health:.0%}")
        print(f"  {_refusals(service.port, client)}", flush=True)
    print(f"  {service.left} processes left", flush=True)
    return max(statuses) < 500 and not (locked or failed or stale or service.left) and 3 * plan >= health


def main() -> None:
    seconds = next((float(word) for word in sys.argv[1:] if word[0].isdigit()), 60)
    parts: dict[str, Callable[[Callable[[], str]], bool]] = {
        "clients": lambda new: measure(new(), seconds, PLANT),
        "clients-levelled": lambda new: measure(new(), seconds, LEVELLED),
        "urgent": lambda new: urgency(new(), HARD),
        "urgent-levelled": lambda new: urgency(new(), LEVELLED),
        "command": lambda new: ratio(new, by_command),
        "worker": lambda new: ratio(new, by_workers),
        "two-workers": lambda new: ratio(new, lambda url, cores: by_workers(url, cores, workers=cores)),
    }
    with both_databases() as kinds:

        def on_both(part: str) -> bool:
            met = []
            for name, new_database in kinds.items():
                print(f"{part}, {name}", flush=True)
                met.append(parts[part](new_database))
            return all(met)

        named = [word for word in sys.argv[1:] if not word[0].isdigit()]
        run_parts({part: partial(on_both, part) for part in parts}, named)


if __name__ == "__main__":
    main()
