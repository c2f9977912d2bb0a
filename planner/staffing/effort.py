"""Every setting that decides how long and how hard the solvers search. No rule of a plan depends on one."""

from dataclasses import dataclass


@dataclass
class Effort:
    # Shares of the time that is left when a step starts. What it does not use goes to the next.
    step: float = 0.6
    """For a step that others follow."""
    trial: float = 0.25
    """For one of many, such as a window or the trial of a training."""
    nearly_all: float = 0.85
    """For a search that leaves only the little that must follow it."""
    glance: float = 0.05
    """For a side question while someone waits, such as whether other cells could help with a promise."""

    # When a search stops before its limit.
    usual_limit_s: float = 30
    """Under a longer limit, a search that has stalled goes on."""
    patience_s: float = 3
    """HiGHS is stopped after so long without a better solution, unless it is proving shortfall or people."""
    finishing_s: float = 1.5
    """For a last touch, and for what must be done however late it is, such as taking turns."""
    retries: int = 3
    near_the_bound: float = 0.2
    """A lesser objective within this share of its bound gets no windows."""
    gap_of_a_large_day: float = 0.04
    """At this share HiGHS stops on a lesser objective, where there are `many_cells`."""
    near_in_people: float = 0.01
    near_in_operator_shifts: float = 0.002
    small_change: float = 0.01
    """Up to this share of a horizon's demand, the stored targets may take a change in."""

    # What counts as small, easy or large.
    few_cells: int = 4
    """A part of no more has every freedom on a day that is cut up, and is proven."""
    many_cells: int = 40
    few_patterns: int = 400
    few_patterns_a_cell: int = 20
    many_patterns: int = 2_000
    few_links: int = 8
    """For shared routes, counting each shift's."""
    few_crews: int = 400
    """A horizon with no more to choose from is solved as one MILP."""
    few_nodes: int = 100
    cell_dates_that_take_long: int = 50
    rows_for_interior_point: int = 3_000

    # A date's model.
    hoped_shortfall: int = 20
    """Most days end so near their least shortfall, and a model that allows no more is much smaller."""
    most_shapes: int = 5_000
    """Of the headcounts through one shift."""
    most_pairs: int = 500_000
    """Of those, over a cell's shifts."""
    most_stays: int = 100_000
    most_patterns: int = 300_000
    """In a whole model. HiGHS's own search gets the `most_columns` most promising."""
    most_columns: int = 10_000
    most_cells_that_share: int = 60
    """In one model of shared routes in several shifts."""
    first_patterns: int = 30
    first_patterns_without_moves: int = 3
    added_patterns: int = 10
    steps_of_a_dive: int = 12
    window_cells: tuple[int, ...] = (3, 6, 10, 16)
    steps_for_routes: int = 2_000_000
    """For routes that partly skilled people can work. Finding others who do no better gets a fortieth."""

    # Levelling.
    cells_levelled_at_once: int = 24
    cells_for_one_limit: int = 50
    """With more, the search for targets gets the limit twice: once for the shortfall, once for the peak."""
    least_search_s: float = 8
    """For the targets of a horizon that is slow to plan, unless all its dates together get less."""
    block_cells: int = 10
    linked_crews_at_once: int = 24
    cells_at_a_step: int = 4
    """So many are rounded together, or freed at first to lower the peak."""
    sweeps: int = 3
    rounds_to_start: int = 20
    rounds_a_step: int = 4
    nearly_sure: float = 0.75
    tries_to_lower_the_peak: int = 8
    balances: int = 100
    """The amounts of stock that are told apart while changes of crew count."""

    # A cover.
    few_cover_crews: int = 250
    cover_gap: float = 0.015
    cover_dives: int = 60
    dates_freed: tuple[int, ...] = (2, 3, 4)


EFFORT = Effort()
