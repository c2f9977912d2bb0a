"""The paper's SALBP-2 and SULBP-2 models (eq. 4 to 16), which may reorder the stations for each crew."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, gcd, isfinite
from time import perf_counter

import pulp

from planner.balancing.levels import arcs, levels_order
from planner.balancing.scoring import beyond_the_models
from planner.domain.balance import Balance, Route
from planner.domain.checks import check_range
from planner.domain.errors import refuse
from planner.domain.line import Layout, Line

# The paper's text calls branch 1 the incoming one, but its eq. 11 and 12 make it the outgoing one.
_OUTGOING, _INCOMING = 1, 2


@dataclass(frozen=True)
class Solved:
    """The best balance found and an order in which it holds, or None and () if time ran out before any.

    No order lets this crew beat `bound_ms`. A balance leaves out any operator that the model left idle.
    """

    balance: Balance | None
    order: tuple[str, ...]
    bound_ms: int
    seconds: float

    @property
    def proven(self) -> bool:
        return self.balance is not None and self.balance.cycle_ms <= self.bound_ms


class _Model:
    """x[i, k, j] is 1 if operator k works station i on branch j. SALBP-2 is the same with one branch."""

    def __init__(self, line: Line, layout: Layout, operators: int) -> None:
        self.line = line
        self.stations, self.operators = range(len(line.stations)), range(1, operators + 1)
        self.branches = (_OUTGOING,) if layout == "L" else (_OUTGOING, _INCOMING)
        # Small whole numbers keep the solver's tolerances harmless.
        self.unit_ms = gcd(*(station.manual_ms for station in line.stations)) or 1
        self.problem = pulp.LpProblem("balance", pulp.LpMinimize)
        self.cycle = self.problem.add_variable("T", lowBound=0)
        self.x = {
            (i, k, j): self.problem.add_variable(f"x_{i}_{k}_{j}", cat=pulp.LpBinary)
            for i in self.stations
            for k in self.operators
            for j in self.branches
        }
        self.problem.setObjective(pulp.lpSum([self.cycle]))
        for rule in (self.one_operator_per_station, self.precedence_holds, self.loads_fit, self.machines_fit):
            for constraint in rule():
                self.problem.addConstraint(constraint)

    def one_operator_per_station(self) -> Iterator[pulp.LpConstraint]:
        """Eq. 4 and 10: Σ over k and j of x[i, k, j] = 1."""
        for i in self.stations:
            yield pulp.lpSum(self.x[i, k, j] for k in self.operators for j in self.branches) == 1

    def precedence_holds(self) -> Iterator[pulp.LpConstraint]:
        """Eq. 5, 11 and 12: along an arc, Σ k·x[i, k, j] never falls on branch 1 nor rises on branch 2."""
        for u, v in arcs(self.line):
            for j in self.branches:
                rise = pulp.lpSum(k * (self.x[v, k, j] - self.x[u, k, j]) for k in self.operators)
                yield rise >= 0 if j == _OUTGOING else rise <= 0

    def loads_fit(self) -> Iterator[pulp.LpConstraint]:
        """Eq. 6 and 13: Σ over i and j of D[i]·x[i, k, j] ≤ T."""
        times = [station.manual_ms // self.unit_ms for station in self.line.stations]
        for k in self.operators:
            load = pulp.lpSum(times[i] * self.x[i, k, j] for i in self.stations for j in self.branches)
            yield load <= self.cycle

    def machines_fit(self) -> Iterator[pulp.LpConstraint]:
        """Not in the paper, which has no machine times: T ≥ the slowest station's manual + machine time."""
        if self.line.bottleneck.machine_ms:
            yield self.cycle >= self.line.bottleneck.total_ms // self.unit_ms


def solve_milp(line: Line, layout: Layout, operators: int, seconds: float | None = None) -> Solved:
    """The least cycle time over all orders that keep the line's precedences."""
    refuse(check_range("operators", operators, 1, len(line.stations)))
    refuse(beyond_the_models(line))
    started = perf_counter()
    model = _Model(line, layout, operators)
    model.problem.solve(pulp.HiGHS(msg=False, gapRel=0, timeLimit=seconds, threads=1))
    dual = model.problem.solverModel.getInfo().mip_dual_bound
    bound = max(line.bottleneck.total_ms, ceil(dual - 1e-4) * model.unit_ms if isfinite(dual) else 0)
    # `status` says Optimal after a time-out too.
    if model.problem.sol_status not in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
        return Solved(None, (), bound, perf_counter() - started)
    balance, order = _read(model, layout)
    return Solved(balance, order, min(bound, balance.cycle_ms), perf_counter() - started)


def _read(model: _Model, layout: Layout) -> tuple[Balance, tuple[str, ...]]:
    """Loads are added up again in whole milliseconds. On a U, the paper's last operator is the outermost."""
    line = model.line
    chosen = {line.stations[i].code: (k, j) for (i, k, j), x in model.x.items() if x.value() > 0.5}
    along = {code: k if j == _OUTGOING else -k for code, (k, j) in chosen.items()}
    order = tuple(sorted(levels_order(line), key=along.__getitem__))
    manual = {station.code: station.manual_ms for station in line.stations}
    routes = [
        Route(codes, sum(manual[code] for code in codes))
        for k in (model.operators if layout == "L" else reversed(model.operators))
        if (codes := tuple(code for code in order if chosen[code][0] == k))
    ]
    cycle = max(line.bottleneck.total_ms, *(route.load_ms for route in routes))
    return Balance(layout, cycle, tuple(routes)), order
