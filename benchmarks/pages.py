"""How long the server takes to render the pages of the hundred-cells reference plant.

An argument such as `de` gives their language.
"""

import os
import platform
import sys
import time
from contextlib import closing
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from flask.testing import FlaskClient

from benchmarks import REFERENCE
from planner.files.source import Source
from planner.server.factory import create_app
from planner.services.access import tokens as grants
from planner.services.files.imports import import_files
from planner.services.plans.planning import plan_dates
from planner.services.settings import Settings
from planner.store.database import Database, open_database
from planner.store.engine import sqlite_url

PLANT = REFERENCE / "plants" / "hundred-cells"
TARGET_S = 0.5
REPEATS = 20


def timed(client: FlaskClient, address: str) -> tuple[float, int]:
    started = time.perf_counter()
    response = client.get(address)
    took = time.perf_counter() - started
    if response.status_code != 200:
        sys.exit(f"{address} answered {response.status}")
    return took, len(response.data)


def signed_in(db: Database, language: str) -> FlaskClient:
    client = create_app(db, Settings()).test_client()
    client.environ_base["HTTP_ACCEPT_LANGUAGE"] = language
    token, _ = grants.create_token(db, "benchmark", "benchmark", "planner")
    client.get(f"/sign-in/{grants.create_link(db, token)}")
    return client


def main(language: str = "en") -> None:
    if not PLANT.is_dir():
        print("Skipped: the reference data is not at ../shared/reference.")
        return
    with TemporaryDirectory() as folder, closing(open_database(sqlite_url(Path(folder) / "pages.db"))) as db:
        sources = [Source.from_path(PLANT / name) for name in ("plant.json", "forecast.csv")]
        (day,) = import_files(db, "benchmark", sources).changes.forecast.dates
        (planned,) = plan_dates(db, "benchmark", [day])
        client = signed_in(db, language)
        print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, SQLite")
        people = planned.stored.revision.operators
        print(f"100 cells, {people} people at work, in {language}; median of {REPEATS} requests")
        print(f"{'Page':<10}{'first s':>9}{'its CPU s':>11}{'median s':>10}{'kB':>7}")
        slowest = {}
        # The day comes first, so that its first request also reads the plant and parses the plan.
        for name, address in {
            "Day": f"/day/{day}",
            "Week": f"/week?date={day}",
            "Horizon": f"/horizon?date={day}",
            "Cell": f"/cell?code=C01&date={day}",
            "People": "/people",
            "Charts": f"/day/{day}/charts",
        }.items():
            busy = time.process_time()
            first, size = timed(client, address)
            busy = time.process_time() - busy
            usual = median(timed(client, address)[0] for _ in range(REPEATS))
            slowest[name] = max(first, usual)
            print(f"{name:<10}{first:>9.3f}{busy:>11.3f}{usual:>10.3f}{size / 1000:>7.0f}")
    if slowest["Day"] > TARGET_S:
        sys.exit(f"The day page took longer than {TARGET_S} s.")


if __name__ == "__main__":
    main(*sys.argv[1:2])
