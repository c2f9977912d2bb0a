"""Every setting that decides how long and how hard the solvers search."""

from dataclasses import dataclass


@dataclass
class Effort:
    step: float = 0.6
    """The share of the time left that a step may use if others follow. What it does not use goes to them."""
    trial: float = 0.25
    """The same for one of many steps, such as a window or a trial of a training."""
    nearly_all: float = 0.85
    """The same for a search that is followed only by work which must be done in any case."""

    usual_limit_s: float = 30
    patience_s: float = 3
    """A proof is broken off after so long without a better plan. Half of a longer limit's rest is added."""
    finishing_s: float = 1.5
    near_the_bound: float = 0.2
    near_the_optimum: float = 0.01
    links_in_exact_terms: int = 8
    many_cells: int = 40
    gap_of_a_large_day: float = 0.04
    balances: int = 100
    cell_dates_that_take_long: int = 50
    small_change: float = 0.01
    near_in_operator_shifts: float = 0.002
    tries_to_lower_the_peak: int = 8
    sweeps: int = 3
    cells_levelled_at_once: int = 24
    block_cells: int = 10
    linked_crews_at_once: int = 24
    few_crews: int = 400
    rounds_to_start: int = 20
    rounds_a_step: int = 4
    nearly_sure: float = 0.75
    few_cells: int = 4
    few_patterns: int = 400
    few_patterns_a_cell: int = 20
    few_nodes: int = 100
    window_cells: tuple[int, ...] = (3, 6, 10, 16)
    hoped_shortfall: int = 20
    retries: int = 3

    most_shapes: int = 5_000
    most_pairs: int = 500_000
    most_patterns: int = 300_000
    most_columns: int = 10_000
    most_stays: int = 100_000
    first_patterns: int = 30
    first_patterns_without_moves: int = 3
    added_patterns: int = 10
    steps_of_a_dive: int = 12
    rows_for_interior_point: int = 3_000


EFFORT = Effort()
