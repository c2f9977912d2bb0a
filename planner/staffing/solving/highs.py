"""Solving a PuLP problem on HiGHS, in a process that can be ended when the time is up."""

import atexit
import os
import pickle
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from math import inf
from queue import Empty, SimpleQueue
from threading import Thread
from time import monotonic
from typing import Any, NamedTuple

import pulp

from planner import interpreter
from planner.staffing.budget import Budget

# How long HiGHS may take to notice its limit, and how often a caller that waits may be cancelled.
_GRACE_S, _PULSE_S = 0.5, 0.2
_MOST_IDLE = 2


class Outcome(NamedTuple):
    """If `found`, the variables hold the best solution. None beats `bound`. A limit is not `finished`."""

    found: bool
    bound: float
    finished: bool


class _Process:
    def __init__(self) -> None:
        self.owner, self.ready = os.getpid(), False
        self.answers: SimpleQueue[dict[str, Any]] = SimpleQueue()
        self.popen = subprocess.Popen(
            interpreter.command(f"{__name__}_process"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=interpreter.environment() | {"OPENBLAS_NUM_THREADS": "1"},
        )
        Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self.popen.stdout
        with self.popen.stdout, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self.answers.put(pickle.load(self.popen.stdout))
        self.answers.put({"ended": True})

    def send(self, task: Mapping[str, Any]) -> None:
        assert self.popen.stdin
        with suppress(OSError):
            pickle.dump(task, self.popen.stdin)
            self.popen.stdin.flush()

    def answer(self, budget: Budget, grace_s: float) -> dict[str, Any]:
        """The next one, or that the process has ended if the time is up first."""
        while (left := budget.deadline + grace_s - monotonic()) > 0:
            budget.pulse()
            with suppress(Empty):
                return self.answers.get(timeout=min(left, _PULSE_S))
        return {"late": True}

    def end(self) -> None:
        assert self.popen.stdin
        self.popen.kill()
        self.popen.wait()
        with suppress(OSError):
            self.popen.stdin.close()


_idle: list[_Process] = []


def warm_up() -> None:
    """A process takes a moment to start, which can pass while the first model is built."""
    if not _idle:
        _idle.append(_Process())


@atexit.register
def _end_idle() -> None:
    for process in _idle:
        if process.owner == os.getpid():
            process.end()


@contextmanager
def _process() -> Iterator[_Process]:
    """Processes are used again, but not one that was inherited through a fork."""
    process = None
    while not (process and process.owner == os.getpid() and process.popen.poll() is None):
        try:
            process = _idle.pop()
        except IndexError:
            process = _Process()
            break
    try:
        yield process
    except BaseException:
        process.end()
        raise
    if process.popen.poll() is None and len(_idle) < _MOST_IDLE:
        _idle.append(process)
    else:
        process.end()


def minimise(
    problem: Any,
    budget: Budget,
    start: Mapping[Any, float],
    round_first: Sequence[Any] = (),
    *,
    relaxed: bool = False,
    **options: Any,
) -> Outcome:
    """`start` gives some variables of a known solution. With `round_first` it dives for another, and
    rounds those variables before the whole ones. If `relaxed`, none need be whole. `options` are HiGHS's own.

    PuLP's own HiGHS cannot be stopped, calls a time-out optimal, and knows neither a start nor the bound.
    """
    variables = problem.variables()
    task = _task(problem, variables, start, round_first) | {"options": options}
    if relaxed:
        task["whole"] = [0] * len(variables)
    best: dict[str, Any] = {"bound": -inf, "finished": False}
    with _process() as process:
        if not process.ready:
            if (hello := process.answer(budget, 0)).get("ended"):
                raise RuntimeError("the solver's process could not start")
            process.ready = hello.get("ready", False)
        if process.ready and not budget.spent:
            process.send(task | {"seconds": budget.left})
            while not best.keys() & {"done", "late", "ended"}:
                answer = process.answer(budget, _GRACE_S)
                best |= answer | {"bound": max(best["bound"], answer.get("bound", -inf))}
            if "error" in best:
                raise RuntimeError(f"the solver failed: {best['error']}")
            if "done" not in best:
                process.end()
    for variable, value in zip(variables, best.get("values", ()), strict=False):
        variable.varValue = value
    return Outcome("values" in best, best["bound"], best["finished"])


def _task(
    problem: Any, variables: list[Any], start: Mapping[Any, float], round_first: Sequence[Any]
) -> dict[str, Any]:
    column = {variable.name: index for index, variable in enumerate(variables)}
    rows = problem.constraints()
    starts, indexes, values = [0], [], []
    for row in rows:
        for variable, coefficient in row.items():
            if coefficient:
                indexes.append(column[variable.name])
                values.append(coefficient)
        starts.append(len(indexes))
    known = {column[v.name]: value for v, value in start.items() if v.name in column}
    return {
        "model": {
            "num_col_": len(variables),
            "num_row_": len(rows),
            "col_cost_": [problem.objective.get(variable, 0) for variable in variables],
            "col_lower_": [-inf if v.lowBound is None else v.lowBound for v in variables],
            "col_upper_": [inf if v.upBound is None else v.upBound for v in variables],
            "row_lower_": [-inf if (least := row.getLb()) is None else least for row in rows],
            "row_upper_": [inf if (most := row.getUb()) is None else most for row in rows],
        },
        "matrix": (starts, indexes, values),
        "whole": [int(variable.cat == pulp.LpInteger) for variable in variables],
        "round_first": [column[variable.name] for variable in round_first],
        "start": (list(known), list(known.values())),
    }
