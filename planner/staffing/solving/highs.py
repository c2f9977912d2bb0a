"""Solving a PuLP problem on HiGHS, in a process that can be ended when the time is up."""

import atexit
import logging
import os
import pickle
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import inf
from queue import Empty, SimpleQueue
from threading import Thread
from time import monotonic
from typing import Any, NamedTuple

import pulp

from planner import interpreter
from planner.domain.errors import CutShortError
from planner.staffing.budget import Budget, OutOfTimeError
from planner.staffing.solving.choices import Choice

log = logging.getLogger(__name__)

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

    def run(self, task: Mapping[str, Any], budget: Budget) -> dict[str, Any]:
        """All its answers as one. The process is ended if it is late, or if the caller is stopped."""
        best: dict[str, Any] = {"bound": -inf, "finished": False}
        try:
            if not self.ready and (hello := self.answer(budget, 0)) != {"late": True}:
                if hello.get("ended") and interpreter.was_stopped(self.popen.wait()):
                    raise CutShortError("the solver's process was stopped")
                if hello.get("ended") and self.popen.wait() < 0:
                    return self._died(best, budget)
                if hello.get("ended"):
                    raise RuntimeError("the solver's process could not start")
                self.ready = True
            if not self.ready or budget.spent:
                return best
            self.send({**task, "seconds": budget.left})
            while not best.keys() & {"done", "late", "ended"}:
                answer = self.answer(budget, _GRACE_S)
                best |= answer | {"bound": max(best["bound"], answer.get("bound", -inf))}
            if "error" in best:
                raise RuntimeError(f"the solver failed: {best['error']}")
        except BaseException:
            self.end()
            raise
        if "ended" in best:
            return self._died(best, budget)
        if "done" not in best:
            self.end()
        return best

    def _died(self, best: dict[str, Any], budget: Budget) -> dict[str, Any]:
        self.end()
        log.warning(
            "the solver's process died with status %d; has the machine run out of memory?",
            self.popen.returncode,
        )
        budget.deaths.append(self.popen.returncode)
        return best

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


def _take() -> _Process:
    """Processes are used again, but not one that was inherited through a fork."""
    with suppress(IndexError):
        while True:
            if (process := _idle.pop()).owner == os.getpid() and process.popen.poll() is None:
                return process
    return _Process()


def _give_back(process: _Process) -> None:
    if process.popen.poll() is None and len(_idle) < _MOST_IDLE:
        _idle.append(process)
    else:
        process.end()


def minimise(
    problem: Any,
    budget: Budget,
    start: Mapping[Any, float],
    choices: Sequence[Choice] = (),
    *,
    known: float = inf,
    dives: int = 2,
    links: Sequence[Any] = (),
    terms: Sequence[Any] = (),
    interior_point: bool = False,
    patience_s: float = inf,
    **options: Any,
) -> Outcome:
    """`start` gives some variables of a solution, and `known` its value. The objective takes whole values.

    Of each of the `choices` one option is taken. With those, it first rounds the relaxation. HiGHS then
    searches until it has gone `patience_s` without a better solution. `options` are HiGHS's own.
    PuLP's own HiGHS cannot be stopped, calls a time-out optimal, and knows neither a start nor the bound.
    """
    variables = problem.variables()
    rows = {id(row): index for index, row in enumerate(problem.constraints())}
    columns = {variable.name: index for index, variable in enumerate(variables)}
    task = _task(problem, variables, columns, start) | {
        "choices": [choice.options(rows) for choice in choices],
        "known": known,
        "dives": dives,
        "links": [columns[variable.name] for variable in links],
        "terms": [columns[variable.name] for variable in terms],
        "interior_point": interior_point,
        "patience_s": patience_s,
        "options": options,
    }
    process = _take()
    try:
        best = process.run(task, budget)
    finally:
        _give_back(process)
    for variable, value in zip(variables, best.get("values", ()), strict=False):
        variable.varValue = value
    return Outcome("values" in best, best["bound"], best["finished"])


class LinearProgram:
    """A PuLP problem that gains columns and is solved again and again, each time from where it was.

    Its whole variables are relaxed.
    """

    def __init__(self, problem: Any) -> None:
        variables = problem.variables()
        self._columns = {variable.name: index for index, variable in enumerate(variables)}
        self._rows = {id(row): index for index, row in enumerate(problem.constraints())}
        self._count, self._problem, self._process = len(variables), problem, _take()
        self._first: dict[str, Any] = _task(problem, variables, self._columns, {})
        self._changes: list[tuple[Any, ...]] = []
        self._answer: dict[str, Any] = {}

    def column(self, variable: Any) -> int:
        return self._columns[variable.name]

    def add_column(self, cost: float, entries: Sequence[tuple[Any, float]]) -> int:
        rows, values = zip(*((self._rows[id(row)], value) for row, value in entries if value), strict=True)
        self._changes.append(("addCol", cost, 0, inf, len(rows), rows, values))
        self._count += 1
        return self._count - 1

    def set_costs(self, costs: Mapping[int, float]) -> None:
        self._changes.append(("changeColsCost", len(costs), list(costs), list(costs.values())))

    def set_bounds(self, bounds: Mapping[int, tuple[float, float]]) -> None:
        self._changes.append(
            ("changeColsBounds", len(bounds), list(bounds), *zip(*bounds.values(), strict=True))
        )

    def set_row_bounds(self, row: Any, least: float, most: float) -> None:
        self._changes.append(("changeRowBounds", self._rows[id(row)], least, most))

    def solve(self, budget: Budget) -> float:
        self._answer = self._process.run(self._first | {"changes": self._changes}, budget)
        self._first, self._changes = {}, []
        if not self._answer["finished"]:
            raise OutOfTimeError
        return float(self._answer["bound"])

    def ones(self, columns: Sequence[int], budget: Budget, **options: Any) -> set[int]:
        """Those of these binary columns that are 1 in the best whole solution found. Empty if none is.

        The program must have been solved before, and stays as it is.
        """
        task = {"changes": self._changes, "whole_now": columns, "options": options}
        values, self._changes = self._process.run(task, budget).get("values"), []
        return {column for column in columns if values and values[column] > 0.5}

    def value(self, column: int) -> float:
        values = self._answer["values"]
        return float(values[column]) if column < len(values) else 0.0

    def dual(self, row: Any) -> float:
        return float(self._answer["duals"][self._rows[id(row)]])

    def close(self) -> None:
        _give_back(self._process)


def _task(
    problem: Any, variables: list[Any], column: Mapping[str, int], start: Mapping[Any, float]
) -> dict[str, Any]:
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
        "start": (list(known), list(known.values())),
    }
