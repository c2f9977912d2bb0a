"""`planner import` on large forecasts, and on files past the limits. Needs Linux or macOS.

Run: python -m benchmarks.imports [--quick]
"""

import argparse
import io
import json
import os
import random
import resource
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple

from planner.domain import limits
from planner.files.writing.sheets import Sheet, as_csv, as_workbook

PRODUCTS = 2_000
ROWS = 100_000
SECONDS, MEGABYTES, GROWTH = 5, 300, 12
MEMORY_CAP = 1 << 30
SHEET = "xl/worksheets/sheet1.xml"


class Run(NamedTuple):
    wall: float
    cpu: float
    megabytes: float
    status: int
    errors: str

    def __str__(self) -> str:
        return f"{self.wall:6.2f} s {self.cpu:6.2f} s CPU {self.megabytes:5.0f} MB"


def plant() -> bytes:
    stations = [{"code": f"P{n}", "manual_s": 10 + n} for n in range(5)]
    document = {
        "timezone": "Europe/Paris",
        "shifts": [{"code": "day", "start": "06:00", "end": "14:00"}],
        "cells": [{"code": f"C{n}", "stations": stations} for n in range(100)],
        "products": [{"code": f"X{n}", "cells": [{"cell": f"C{n % 100}"}]} for n in range(PRODUCTS)],
    }
    return json.dumps(document).encode()


def rows(count: int) -> Iterator[tuple[date, str, int]]:
    chance = random.Random(1)
    for number in range(count):
        day, product = divmod(number, PRODUCTS)
        yield date(2027, 1, 4) + timedelta(days=day), f"X{product}", chance.randrange(5000)


def long_sheet(count: int) -> Sheet:
    return Sheet("Forecast", ("date", "product", "quantity"), rows(count))


def clean_csv(count: int) -> bytes:
    return as_csv(long_sheet(count))


def german_csv(count: int) -> bytes:
    lines = (f"{day:%d.%m.%Y};{item.lower()} ;{units},5" for day, item, units in rows(count))
    return "\r\n".join(["Bedarf für 2027", "", "Datum;Artikel;Menge", *lines]).encode("cp1252")


def wide_csv(count: int) -> bytes:
    every = list(rows(count))
    lines = ((every[n][1], *(str(row[2]) for row in every[n::PRODUCTS])) for n in range(PRODUCTS))
    return as_csv(Sheet("", ["product", *(str(row[0]) for row in every[::PRODUCTS])], lines))


def xlsx(count: int) -> bytes:
    return as_workbook([long_sheet(count)])


def json_rows(count: int) -> bytes:
    listed = [{"date": str(day), "product": item, "quantity": units} for day, item, units in rows(count)]
    return json.dumps({"rows": listed}).encode()


def with_sheet(change: Callable[[bytes], Iterator[bytes]]) -> bytes:
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(xlsx(1))) as book,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        for name in book.namelist():
            with copy.open(name, "w") as part:
                part.writelines(change(book.read(name)) if name == SHEET else [book.read(name)])
    return packed.getvalue()


def unpacks_too_far() -> bytes:
    return with_sheet(lambda xml: iter([xml, *[b" " * (1 << 20)] * ((limits.UNPACKED_BYTES >> 20) + 1)]))


def hides_its_size() -> bytes:
    content = unpacks_too_far()
    entry = content.rindex(SHEET.encode()) - 46
    return content[: entry + 24] + (1000).to_bytes(4, "little") + content[entry + 28 :]


def far_cell(place: bytes) -> bytes:
    return with_sheet(lambda xml: iter([xml.replace(b'r="C2"', b'r="%s"' % place)]))


def repeated(start: bytes, piece: bytes, count: int) -> bytes:
    return start + piece * count


FORMS = {"CSV": clean_csv, "German CSV": german_csv, "wide CSV": wide_csv, "xlsx": xlsx, "JSON": json_rows}
_HEADER = b"date,cell,quantity\n"
OVERSIZE: dict[str, Callable[[], bytes]] = {
    "a file past 50 MB": partial(repeated, _HEADER, b" ", limits.FILE_BYTES),
    "2,000,000 rows": partial(repeated, _HEADER, b"2027-01-04,C1,5\n", 2_000_000),
    "40,000,000 separators": partial(repeated, _HEADER, b",", 40_000_000),
    "JSON 10,000,000 deep": partial(repeated, b"", b"[", 10_000_000),
    "xlsx past 500 MB unpacked": unpacks_too_far,
    "the same, with a false size": hides_its_size,
    "xlsx with a cell at XFD1048576": partial(far_cell, b"XFD1048576"),
    "xlsx with a cell at BZ1000000": partial(far_cell, b"BZ1000000"),
}


def save(make: Callable[[], bytes], path: Path) -> None:
    path.write_bytes(make())


def measure(folder: Path, make: Callable[[], bytes], *, first: bool = False, capped: bool = False) -> Run:
    """One import into a fresh copy of the database. Peak memory is that of its largest process."""
    # A child starts with its parent's peak memory, so the file is made elsewhere.
    with ProcessPoolExecutor(1) as pool:
        pool.submit(save, make, folder / "file").result()
    database = folder / "plant"
    if not first:
        shutil.rmtree(folder / "copy", ignore_errors=True)
        database = shutil.copytree(database, folder / "copy")
    started = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", "planner", "import", str(folder / "file")],
        env={**os.environ, "PLANNER_DATABASE_URL": f"sqlite:///{database / 'planner.db'}"},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=partial(resource.setrlimit, resource.RLIMIT_AS, (MEMORY_CAP,) * 2) if capped else None,
    ) as process:
        errors = process.stderr.read() if process.stderr else ""
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    megabytes = usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10))
    wall, cpu = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
    return Run(wall, cpu, megabytes, process.returncode, errors.replace(f"{folder}/", "").strip())


def report(name: str, run: Run, met: bool, note: str = "") -> bool:
    print(f"{name:32} {run}  {'met' if met else 'MISSED':6} {note or run.errors[-200:]}", flush=True)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out the files of 1,000,000 rows")
    quick = parser.parse_args().quick
    met = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "plant").mkdir()
        if (loaded := measure(folder, plant, first=True)).status:
            sys.exit(loaded.errors)
        for form, make in FORMS.items():
            run = measure(folder, partial(make, ROWS))
            fits = not run.status and run.wall <= SECONDS and run.megabytes <= MEGABYTES
            met.append(report(f"{ROWS:,} rows, {form}", run, fits))
            # A million rows of JSON are past the size of a file.
            if not quick and form != "JSON":
                large = measure(folder, partial(make, 10 * ROWS))
                growth = (
                    f"{large.wall / run.wall:.1f} times the time, {large.cpu / run.cpu:.1f} times the CPU"
                )
                fits = not large.status and large.wall <= GROWTH * run.wall
                met.append(report(f"{10 * ROWS:,} rows, {form}", large, fits, large.errors or growth))
        for what, oversize in OVERSIZE.items():
            run = measure(folder, oversize, capped=True)
            met.append(report(what, run, run.status == 2 and run.wall <= SECONDS))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
