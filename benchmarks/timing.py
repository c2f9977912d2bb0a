"""Timing a piece of planning in a process of its own, and printing Markdown tables."""

import os
import re
import sys
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from threading import Event, Thread
from time import perf_counter
from typing import Any


@dataclass(frozen=True)
class Timed:
    result: Any
    wall_s: float
    peak_mb: float

    def __str__(self) -> str:
        return f"{self.wall_s:.1f} | {self.peak_mb:.0f}"


def peak_mb(pid: int) -> float:
    """Of a process, plus that of each of its solver processes. It needs Linux, and is 0 elsewhere."""
    try:
        found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
        children = [
            int(n) for file in Path(f"/proc/{pid}/task").glob("*/children") for n in file.read_text().split()
        ]
    except OSError:
        return 0
    return (int(found[1]) / 2**10 if found else 0) + sum(map(peak_mb, children))


def _timed(work: Callable[[], Any]) -> Timed:
    peaks, done = [0.0], Event()

    def watch() -> None:
        # A solver process that overruns is ended, and its peak goes with it.
        while not done.wait(0.2):
            peaks.append(peak_mb(os.getpid()))

    Thread(target=watch, daemon=True).start()
    started = perf_counter()
    result = work()
    wall_s = perf_counter() - started
    done.set()
    return Timed(result, wall_s, max(*peaks, peak_mb(os.getpid())))


def apart(work: Callable[[], Any]) -> Timed:
    """In a process of its own, so that the peak memory is this work's."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_timed, work).result()


def head(*columns: str) -> None:
    columns += ("Wall s", "Peak MB")
    print(f"\n| {' | '.join(columns)} |\n|{' --- |' * len(columns)}")


def row(*values: object) -> None:
    print(f"| {' | '.join(map(str, values))} |", flush=True)


def run_parts(parts: Mapping[str, Callable[[], bool]], names: list[str]) -> None:
    """Each part says whether it has met its targets."""
    if unknown := [name for name in names if name not in parts]:
        sys.exit(f"unknown part {unknown[0]!r}; the parts are {', '.join(parts)}")
    if missed := [name for name in names or parts if not parts[name]()]:
        sys.exit(f"\nTargets missed: {', '.join(missed)}")
