"""The process in which HiGHS runs. It takes pickled tasks as input, and answers with each better solution.

HiGHS can overrun its time limit many times over, and only the end of its process stops it.
"""

import os
import pickle
import signal
import sys
from collections.abc import Callable
from queue import SimpleQueue
from threading import Thread
from time import monotonic
from typing import Any, BinaryIO

import highspy
import numpy as np

from planner.staffing.effort import EFFORT
from planner.staffing.solving.choices import Numbers
from planner.staffing.solving.relaxation import Fixed, Relaxation, linear_program, with_whole_columns

Send = Callable[..., None]

# Objectives are whole numbers.
_NEARLY_ONE = 0.98
_kept: list[Any] = []


def _solution(highs: Any) -> list[float] | None:
    feasible = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    return list(highs.getSolution().col_value) if feasible else None


class _Solve:
    """One MILP: its relaxation, then rounding that, and then HiGHS's search while it has patience."""

    def __init__(self, task: dict[str, Any], send: Send) -> None:
        self._task, self._send, self._deadline = task, send, monotonic() + task["seconds"]
        self._relaxed, self._costs = Relaxation(task), np.array(task["model"]["col_cost_"], dtype=float)
        self._best: Numbers | None = None
        self._value, self._bound = task["known"], -np.inf
        """The objective of the best solution, which may be the caller's, and a bound on it."""

    @property
    def _below(self) -> float:
        """A better solution is below this."""
        return float(self._value - _NEARLY_ONE)

    def run(self) -> bool:
        """Whether it has finished."""
        task, relaxed = self._task, self._relaxed
        whole = relaxed.start(self._deadline if task["choices"] else self._share(EFFORT.step))
        self._raise_bound(relaxed.value)
        if whole is not None and self._is_open:
            self._keep(whole)
            return True
        if task["choices"] and self._is_open:
            if relaxed.value == -np.inf:
                return False
            self._choose_links() if task["terms"] else self._dive()
        if not (self._is_open and task["patience_s"]):
            return not self._is_open
        if self._best is None and task["start"][0] and not task["terms"]:
            self._keep(self._completed())
        if self._is_open and relaxed.count_more(self._below) > EFFORT.few_patterns:
            # The options that the relaxation has called for nearly always make the best solution.
            solved = self._search(min(task["patience_s"], 2 * EFFORT.patience_s), held_only=True)
            if task["patience_s"] < (EFFORT.patience_s if solved else np.inf):
                return not self._is_open
        solved = self._is_open and self._search(task["patience_s"])
        return not self._is_open or (solved and not relaxed.count_more(self._below))

    @property
    def _is_open(self) -> bool:
        return bool(self._bound < self._below)

    def _dive(self) -> None:
        for second_thoughts in (0, len(self._task["choices"]))[: self._task["dives"]]:
            if self._is_open:
                self._keep(self._relaxed.dive(self._below, self._deadline, second_thoughts))

    def _choose_links(self) -> None:
        """Once they are chosen the rest is easy. Others are tried while the gap is more than one."""
        for attempt in range(EFFORT.retries):
            if self._bound + bool(attempt) >= self._below:
                return
            if fixed := self._relaxed.with_links_chosen(self._below, self._deadline, attempt):
                self._search(EFFORT.patience_s, fixed)

    def _share(self, share: float) -> float:
        return float(self._deadline - (1 - share) * (self._deadline - monotonic()))

    def _keep(self, values: Numbers | None) -> None:
        if values is None:
            return
        own = values[: self._relaxed.own]
        if self._best is None or own @ self._costs <= self._best[: len(own)] @ self._costs + 1e-6:
            self._best, self._value = values, min(self._value, float(own @ self._costs))
            self._send(values=own.tolist())

    def _raise_bound(self, bound: float) -> None:
        if bound > self._bound:
            self._bound = bound
            if (sure := min(bound, self._task["known"])) < np.inf:
                self._send(bound=sure)

    def _completed(self) -> Numbers | None:
        """The best solution that keeps the start's values. HiGHS would find it, but report a false bound."""
        columns, values = np.array(self._task["start"][0], np.int32), np.array(self._task["start"][1], float)
        deadline = self._share(EFFORT.trial)
        if self._task["choices"]:
            return self._relaxed.dive(self._value + 1 - _NEARLY_ONE, deadline, fixed=(columns, values))
        options = {"mip_max_nodes": EFFORT.few_nodes, "time_limit": max(0.0, deadline - monotonic())}
        highs = self._relaxed.whole(np.inf, self._task["options"] | options, (columns, values))[0]
        highs.run()
        return None if (found := _solution(highs)) is None else np.array(found)

    def _search(self, patience_s: float, fixed: Fixed | None = None, *, held_only: bool = False) -> bool:
        """Whether HiGHS has solved what it was given."""
        limit = {"time_limit": max(0.0, self._deadline - monotonic())}
        highs, left_out = self._relaxed.whole(
            -np.inf if held_only else self._below, self._task["options"] | limit, fixed
        )
        if self._best is not None:
            start = np.append(self._best, np.zeros(highs.getNumCol() - len(self._best)))
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        improved_at = monotonic()

        def improved(event: Any) -> None:
            nonlocal improved_at
            before = self._value
            self._keep(np.array(event.data_out.mip_solution))
            improved_at = monotonic() if self._value < before - 0.5 else improved_at

        def looking_up(event: Any) -> None:
            if (bound := min(event.data_out.mip_dual_bound, left_out)) > self._bound + 0.01:
                self._raise_bound(bound)
            proven = self._task["known"] < np.inf and self._bound >= self._below
            event.data_in.user_interrupt = proven or monotonic() - improved_at > patience_s

        highs.cbMipImprovingSolution.subscribe(improved)
        highs.cbMipInterrupt.subscribe(looking_up)
        highs.run()
        status, info, statuses = highs.getModelStatus(), highs.getInfo(), highspy.HighsModelStatus
        if (values := _solution(highs)) is not None:
            self._keep(np.array(values))
        if status == statuses.kInfeasible:
            self._raise_bound(left_out)
        elif any(self._task["whole"]) and (values is not None or status == statuses.kTimeLimit):
            self._raise_bound(min(info.mip_dual_bound, left_out))
        return status in (statuses.kOptimal, statuses.kInfeasible)


def _solve(task: dict[str, Any], send: Send) -> None:
    finished = _Solve(task, send).run()
    send(done=True, finished=finished)


def _solve_again(task: dict[str, Any], send: Send) -> None:
    """A linear program, which is kept for the next task."""
    if "model" in task:
        _kept[:] = [linear_program(task)]
    (highs,) = _kept
    for method, *arguments in task["changes"]:
        getattr(highs, method)(*arguments)
    if "whole_now" in task:
        _solve_whole(highs.getLp(), task, send)
        return
    for _ in range(2):
        highs.setOptionValue("time_limit", highs.getRunTime() + task["seconds"])
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            solution, value = highs.getSolution(), highs.getInfo().objective_function_value
            send(values=solution.col_value, duals=solution.row_dual, bound=value, finished=True)
            break
        # The last basis can be too ill-conditioned to start from.
        highs.clearSolver()
    send(done=True)


def _solve_whole(model: Any, task: dict[str, Any], send: Send) -> None:
    """A copy of the kept program, in which some columns are whole."""
    whole = np.isin(np.arange(model.num_col_), task["whole_now"])
    highs = with_whole_columns(model, whole, task["options"] | {"time_limit": task["seconds"]})
    highs.run()
    send(values=_solution(highs), done=True)


def _serve(tasks: BinaryIO, answers: BinaryIO) -> None:
    def send(**answer: Any) -> None:
        pickle.dump(answer, answers)
        answers.flush()

    def listen() -> None:
        """Apart from the solving, so that the end of the input is seen at once: then the planner has gone."""
        try:
            while True:
                waiting.put(pickle.load(tasks))
        finally:
            os._exit(0)

    waiting: SimpleQueue[dict[str, Any]] = SimpleQueue()
    Thread(target=listen, daemon=True).start()
    send(ready=True)
    while task := waiting.get():
        try:
            (_solve_again if "changes" in task else _solve)(task, send)
        except Exception as error:
            send(done=True, error=repr(error))


if __name__ == "__main__":
    # Whoever started this process ends it. Whatever HiGHS prints must stay out of the answers.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    try:
        _serve(sys.stdin.buffer, output)
    finally:
        os._exit(0)
