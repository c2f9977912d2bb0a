"""A MILP with its whole variables relaxed, and solutions from rounding it. This runs in the solver's process.

Of each choice it holds only the options that its prices have called for.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from time import monotonic
from typing import Any

import highspy
import numpy as np

from planner.staffing.effort import EFFORT
from planner.staffing.solving.choices import Numbers, Options

Fixed = tuple[Numbers, Numbers]
"""Columns, and the values that they must have."""

_WHOLE, _RISE = 1e-6, 0.01
_EITHER_SIMPLEX, _DUAL_SIMPLEX, _DEVEX = 0, 1, 1
_FOR_NEW_BOUNDS = {"simplex_strategy": _DUAL_SIMPLEX, "simplex_dual_edge_weight_strategy": _DEVEX}
_KINDS = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger


def solver(options: dict[str, Any]) -> Any:
    """On one thread. With more, HiGHS in a server's thread can hang at exit on Windows."""
    highs = highspy.Highs()
    usual: dict[str, Any] = {
        "output_flag": False,
        "mip_rel_gap": 0.0,
        "parallel": "off",
        "threads": 1,
        "mip_heuristic_run_feasibility_jump": False,
    }
    for name, value in (usual | options).items():
        highs.setOptionValue(name, value)
    return highs


def linear_program(task: dict[str, Any]) -> Any:
    """New columns call for the primal simplex and new bounds for the dual, so HiGHS is left to choose."""
    highs, model = solver({"simplex_strategy": _EITHER_SIMPLEX}), highspy.HighsLp()
    for name, value in task["model"].items():
        setattr(model, name, value)
    model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = task["matrix"]
    highs.passModel(model)
    return highs


def with_whole_columns(model: Any, whole: Sequence[bool] | Numbers, options: dict[str, Any]) -> Any:
    highs = solver(options)
    if any(whole):
        model.integrality_ = [_KINDS[bool(one)] for one in whole]
    highs.passModel(model)
    return highs


class Relaxation:
    """The task's own columns come first, then one for each choice that stands for none, and then options.

    To choose none costs more than the known solution. That keeps the program solvable, and its bound true.
    """

    def __init__(self, task: dict[str, Any]) -> None:
        self._task, self.highs = task, linear_program(task)
        self._choices: Sequence[Options] = task["choices"]
        self.own, self._rows, count = task["model"]["num_col_"], task["model"]["num_row_"], len(self._choices)
        self._lower, self._upper = (np.array(task["model"][n], float) for n in ("col_lower_", "col_upper_"))
        self._whole = np.array(task["whole"], dtype=bool)
        self._choice_of = np.full(self.own, -1)
        self._held = [np.zeros(len(one.aspects[0].kinds), dtype=bool) for one in self._choices]
        self._over: list[Numbers] = []
        """By choice and option, the least by which taking it raises the objective above `value`."""
        self._own_over: Numbers = np.zeros(self.own)
        self._first: Numbers = np.zeros(self.own)
        self.value = -np.inf
        if count:
            ones, places = np.ones(count), np.arange(count, dtype=np.int32)
            self.highs.addRows(count, ones, ones, 0, np.zeros(count, np.int32), places[:0], ones[:0])
            self._add_columns(places, places, self._rows + places, ones, 10 * (abs(task["known"]) + 100))
            self._whole[self.own :] = False
        for index, choice in enumerate(self._choices):
            self._add(index, choice.likely)

    def start(self, deadline: float) -> Numbers | None:
        """Adds options while they pay, and sets `value` to a bound. Gives the solution, if it is whole."""
        if self._task["terms"]:
            # Without a crossover the solution has some of each column that any optimum has.
            self._add_all()
            self.highs.setOptionValue("run_crossover", "off")
        if self._task["interior_point"]:
            self.highs.setOptionValue("solver", "ipm")
        while True:
            value, count = self._solve(deadline), len(self._lower)
            self.highs.setOptionValue("solver", "simplex")
            if value < np.inf:
                duals = np.array((solution := self.highs.getSolution()).row_dual)
                self._own_over = np.array(solution.col_dual)[: self.own]
                self._over = [one.prices(duals) - duals[n] for n, one in enumerate(self._choices, self._rows)]
                for index, (over, held) in enumerate(zip(self._over, self._held, strict=True)):
                    paying = np.flatnonzero((over < -_WHOLE) & ~held)
                    self._add(index, paying[np.argsort(over[paying], kind="stable")[: EFFORT.added_patterns]])
            elif self.highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
                self._add_all()
            else:
                return None
            if len(self._lower) == count:
                self.value, self._first = value, self._values()
                return self._first if value < np.inf and self._is_whole(self._first) else None

    def dive(
        self, below: float, deadline: float, second_thoughts: int = 0, fixed: Fixed | None = None
    ) -> Numbers | None:
        """Rounds up a few columns at a time, the options first, while the value stays `below` the one given.

        So many times, an option that raises the value is ruled out instead.
        """
        with self._holding(fixed):
            values = self._dive(self._whole, below, deadline, second_thoughts)
        return values if values is not None and self._is_whole(values) else None

    def count_more(self, below: float) -> int:
        """The options that it does not hold, and that could be in a solution `below` this value."""
        each = zip(self._over, self._held, strict=True)
        return sum(int((over[~held] < below - self.value).sum()) for over, held in each)

    def with_links_chosen(self, below: float, deadline: float, attempt: int) -> Fixed | None:
        """Fixes the task's links, and rules out the terms that no optimum of the relaxation has."""
        terms, links = np.array(self._task["terms"]), np.array(self._task["links"])
        dear = terms[self._own_over[terms] > _RISE]
        barred = np.append(dear, links[np.argsort(-self._first[links] % 1, kind="stable")[::-1]][:attempt])
        with self._holding((barred, np.zeros(len(barred)))):
            for name, setting in (("solver", "ipm"), ("run_crossover", "on")):
                self.highs.setOptionValue(name, setting)
            self._solve(deadline)
            self.highs.setOptionValue("solver", "simplex")
            values = self._dive(np.isin(np.arange(len(self._whole)), links), below, deadline, 0)
        if values is None:
            return None
        return np.append(dear, links), np.append(np.zeros(len(dear)), np.round(values[links]))

    def whole(self, below: float, options: dict[str, Any], fixed: Fixed | None = None) -> tuple[Any, float]:
        """The MILP, with each option that could be in a solution `below` this value, or the most promising.

        Also gives a bound on the solutions that it leaves out.
        """
        left_out = np.inf
        if self._choices:
            over = np.concatenate([own[~held] for own, held in zip(self._over, self._held, strict=True)])
            room = below - self.value
            if (over < room).sum() > EFFORT.most_columns:
                room = np.partition(over, EFFORT.most_columns)[EFFORT.most_columns] - _WHOLE
            for index, held in enumerate(self._held):
                self._add(index, np.flatnonzero(~held & (self._over[index] < room)))
            left_out = self.value + over[over >= room].min(initial=np.inf)
        lower, upper = self._lower.copy(), np.append(self._upper[: self.own], self._whole[self.own :])
        if fixed:
            lower[fixed[0]] = upper[fixed[0]] = fixed[1]
        model = self.highs.getLp()
        model.col_lower_, model.col_upper_ = lower, upper
        return with_whole_columns(model, self._whole, options), self.value if fixed else left_out

    @contextmanager
    def _holding(self, fixed: Fixed | None) -> Iterator[None]:
        """Puts back every bound that is changed meanwhile."""
        kept = self._lower.copy(), self._upper.copy()
        if fixed:
            self._bound(fixed[0], fixed[1], fixed[1])
        yield
        self._bound(np.arange(len(self._lower)), *kept)

    def _dive(self, rounded: Numbers, below: float, deadline: float, second_thoughts: int) -> Numbers | None:
        for name, setting in (*_FOR_NEW_BOUNDS.items(), ("objective_bound", float(below))):
            self.highs.setOptionValue(name, setting)
        now = self._solve(deadline)
        while now < below and monotonic() < deadline:
            if not len(doubts := self._in_doubt(values := self._values(), rounded)):
                return values
            # The bound is rounded up in the end anyway, so a step may cost that much for nothing.
            some, fair = doubts[: -(-len(doubts) // EFFORT.steps_of_a_dive)], np.ceil(now - _WHOLE) + _RISE
            is_option = some[0] >= self.own
            while True:
                lower, upper = self._lower[some], self._upper[some]
                self._bound(some, np.ceil(values[some]), upper)
                if (now := self._solve(deadline)) <= fair or len(some) == 1:
                    break
                self._bound(some, lower, upper)
                some = some[: max(1, len(some) // 3)]
            if now > fair and (second_thoughts > 0 or now >= below or not is_option):
                if (second_thoughts := second_thoughts - is_option) < -len(self._choices):
                    return None
                self._bound(some, lower, np.floor(values[some]))
                if (other := self._solve(deadline)) >= now:
                    self._bound(some, np.ceil(values[some]), upper)
                    other = self._solve(deadline)
                now = other
        return None

    def _in_doubt(self, values: Numbers, rounded: Numbers) -> Numbers:
        """The columns that are to be rounded and are not whole, the surest first. One of a choice."""
        part = values - np.floor(values + _WHOLE)
        doubts = np.flatnonzero((part > _WHOLE) & rounded)
        doubts = doubts[np.argsort(-part[doubts], kind="stable")]
        if len(options := doubts[doubts >= self.own]):
            doubts = options[np.sort(np.unique(self._choice_of[options], return_index=True)[1])]
        return doubts

    def _is_whole(self, values: Numbers) -> bool:
        none_chosen = values[self.own : self.own + len(self._choices)].sum()
        return bool(np.abs(values - np.round(values)) @ self._whole + none_chosen < _WHOLE / 100)

    def _values(self) -> Numbers:
        return np.array(self.highs.getSolution().col_value)

    def _solve(self, deadline: float) -> float:
        """Infinite if there is no solution below the `objective_bound`, or no time."""
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + max(0.0, deadline - monotonic()))
        self.highs.run()
        solved = self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return float(self.highs.getInfo().objective_function_value) if solved else np.inf

    def _bound(self, columns: Numbers, lower: Numbers, upper: Numbers) -> None:
        self._lower[columns], self._upper[columns] = lower, upper
        self.highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def _add_all(self) -> None:
        for index, held in enumerate(self._held):
            self._add(index, np.flatnonzero(~held))

    def _add(self, index: int, options: Numbers) -> None:
        if len(options):
            self._held[index][options] = True
            rows, takes = self._choices[index].columns(options)
            entries = np.hstack([-takes, np.ones((len(options), 1))])
            columns, places = np.nonzero(entries)
            starts = np.searchsorted(columns, np.arange(len(options)))
            rows = np.append(rows, self._rows + index)[places]
            self._add_columns(np.full(len(options), index), starts, rows, entries[columns, places], 0)

    def _add_columns(
        self, choices: Numbers, starts: Numbers, rows: Numbers, values: Numbers, cost: float
    ) -> None:
        count = len(choices)
        lower, upper = np.zeros(count), np.full(count, np.inf)
        self.highs.addCols(
            count,
            lower + cost,
            lower,
            upper,
            len(rows),
            starts.astype(np.int32),
            rows.astype(np.int32),
            values,
        )
        self._lower, self._upper = np.append(self._lower, lower), np.append(self._upper, upper)
        self._whole, self._choice_of = (
            np.append(self._whole, [True] * count),
            np.append(self._choice_of, choices),
        )
