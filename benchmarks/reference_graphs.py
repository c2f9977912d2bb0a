"""The published precedence graphs, which live outside the repository, and how runs on them are timed."""

import json
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from time import perf_counter, process_time
from typing import Any

from benchmarks import REFERENCE
from planner.balancing.orders import reordered
from planner.domain.line import Line
from planner.files.lines import read_line
from planner.files.source import Source


def _folder() -> Path:
    """Without the data a benchmark is skipped, or fails under CI."""
    if not REFERENCE.is_dir():
        print("Skipped: the reference data is not at ../shared/reference", file=sys.stderr)
        sys.exit(int(os.environ.get("CI") == "true"))
    return REFERENCE / "graphs"


def graph_file(name: str) -> Path:
    return next(_folder().glob(f"{name}.*"))


@cache
def graphs() -> Mapping[str, Line]:
    """Every graph by name, smallest first."""
    lines = {path.stem: read_line(Source.from_path(path)).line for path in _folder().iterdir()}
    return dict(sorted(lines.items(), key=lambda item: (len(item[1].stations), item[0])))


def paper_graphs() -> list[tuple[dict[str, Any], Line]]:
    """The paper's 12 graphs: the reference figures of each, and its line in the paper's order."""
    lines = graphs()
    figures = json.loads((REFERENCE / "paper-tables.json").read_text(encoding="utf-8"))["graphs"]
    return [(one, reordered(lines[one["name"]], list(map(str, one["order"])))) for one in figures]


@dataclass
class Spent:
    wall: float = 0.0
    cpu: float = 0.0


@contextmanager
def timed() -> Iterator[Spent]:
    spent, wall, cpu = Spent(), perf_counter(), _cpu()
    yield spent
    spent.wall, spent.cpu = perf_counter() - wall, _cpu() - cpu


def _cpu() -> float:
    times = os.times()
    return process_time() + times.children_user + times.children_system


def print_head(*columns: str) -> None:
    """Tables are Markdown, ready for docs/."""
    print()
    print_row(columns)
    print_row(["---", *["---:"] * (len(columns) - 1)])


def print_row(cells: Iterable[object]) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
