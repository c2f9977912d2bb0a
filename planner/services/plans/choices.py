"""What a request to plan can choose."""

from dataclasses import dataclass

from planner.services.running.settings import Settings


@dataclass(frozen=True)
class PlanChoices:
    """`again` levels and solves what is unproven once more, as with a longer time limit.

    `replan_from` is a time on the clock of the first date, up to which its published plan is kept.
    """

    time_limit_s: float = Settings.time_limit_s
    again: bool = False
    publish: bool = False
    replan_from: int | None = None
