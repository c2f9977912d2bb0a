"""What a fixed order costs: the cycle times if the stations could be rearranged for every crew."""

from dataclasses import dataclass

from planner.balancing.scoring import beyond_the_models, lower_bound
from planner.domain.balance import Balance, Ladders
from planner.domain.errors import refuse
from planner.domain.line import LAYOUTS, Layout, Line, has_graph
from planner.domain.progress import Progress, silent
from planner.wording import say


@dataclass(frozen=True)
class FreeStep:
    """The best cycle time found for a crew, an order that gives it, and a bound that no order beats."""

    operators: int
    cycle_ms: int
    bound_ms: int
    order: tuple[str, ...]

    @property
    def proven(self) -> bool:
        return self.cycle_ms == self.bound_ms


def free_ladders(fixed: Ladders, seconds: float, progress: Progress = silent) -> dict[Layout, list[FreeStep]]:
    """The paper's MILP for each step of the ladders, given `seconds` each. No step is worse than `fixed`."""
    refuse(beyond_the_models(fixed.line))
    free: dict[Layout, list[FreeStep]] = {layout: [] for layout in LAYOUTS}
    for done, step in enumerate(steps := (*fixed.L, *fixed.U)):
        progress(say("Solving the paper's models"), done, len(steps))
        free[step.layout].append(_free_step(fixed.line, step, seconds))
    return free


def _free_step(line: Line, fixed: Balance, seconds: float) -> FreeStep:
    crew, cycle, order = fixed.operators, fixed.cycle_ms, line.order
    bound = lower_bound(line, crew) if has_graph(line.stations) else cycle
    if bound < cycle:
        from planner.balancing.milp import solve_milp  # Loads the solver.

        solved = solve_milp(line, fixed.layout, crew, seconds)
        if solved.balance and solved.balance.cycle_ms < cycle:
            cycle, order = solved.balance.cycle_ms, solved.order
        bound = min(cycle, max(bound, solved.bound_ms))
    return FreeStep(crew, cycle, bound, order)
