"""Reference plants in a database, with a forecast for as many days as a benchmark needs."""

import csv
from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.rig.service import planner

MONDAY = date(2100, 1, 4)
"""So far ahead that no daily run plans it."""


def working_days(count: int) -> list[date]:
    return [MONDAY + timedelta(weeks=number // 5, days=number % 5) for number in range(count)]


def store_plant(url: str, folder: Path, dates: Sequence[date]) -> None:
    """Each cell's demand is within a quarter of that of the forecast's first date."""
    with (folder / "forecast.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    random, usual = Random(1), [row for row in rows if row["date"] == rows[0]["date"]]
    lines = (
        f"{day},{row['cell']},{round(float(row['quantity']) * random.uniform(0.75, 1.25))}\n"
        for day in dates
        for row in usual
    )
    with TemporaryDirectory() as scratch:
        forecast = Path(scratch, "forecast.csv")
        forecast.write_text("date,cell,quantity\n" + "".join(lines), encoding="utf-8")
        planner(url, "import", str(folder / "plant.json"), str(forecast))


def admin_token(url: str, name: str) -> str:
    return planner(url, "token", "create", name, "--role", "admin").strip()
