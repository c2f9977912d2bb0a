"""The time limit, and the part of it that a step gets."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from math import isfinite
from time import monotonic

from planner.domain.errors import InputError
from planner.domain.progress import Progress
from planner.staffing.effort import EFFORT
from planner.wording import say


class OutOfTimeError(Exception):
    """The time ran out in a step that has nothing to show until it ends."""


_PULSE_S = 0.25


@dataclass(frozen=True)
class Budget:
    """`pulse` is called again and again while the time passes. It stops the work by raising."""

    deadline: float
    pulse: Callable[[], None] = lambda: None
    deaths: list[int] = field(default_factory=list, compare=False)
    """The exit status of each solver's process that died during this work."""
    limit_s: float = 0
    """The whole limit, of which this may be a share."""

    @classmethod
    def of(cls, time_limit_s: float) -> "Budget":
        if not isfinite(time_limit_s) or time_limit_s < 0:
            raise InputError.at(
                "time_limit_s",
                say("must be a number of seconds from 0 up, not {value}", value=time_limit_s),
            )
        return cls(monotonic() + time_limit_s, limit_s=time_limit_s)

    @property
    def left(self) -> float:
        return max(0.0, self.deadline - monotonic())

    @property
    def is_longer(self) -> bool:
        """Whether its limit is above the usual one, and so asks to search on after a stall."""
        return self.limit_s > EFFORT.usual_limit_s

    @property
    def spent(self) -> bool:
        self.pulse()
        return not self.left

    def share(self, share: float) -> "Budget":
        return replace(self, deadline=self.deadline - (1 - share) * self.left)

    def split(self, own: int, among: int, *, generous: bool = False) -> "Budget":
        """For `own` of the `among` units of work that are left. Be generous where most need far less."""
        return replace(
            self,
            deadline=self.deadline - max(0, 1 - (1.5 if generous else 1) * own / max(1, among)) * self.left,
        )

    def anew(self, seconds: float) -> "Budget":
        """So long from now, whatever is left."""
        return replace(self, deadline=monotonic() + seconds)

    def at_most(self, seconds: float) -> "Budget":
        return replace(self, deadline=min(self.deadline, monotonic() + seconds))


def pulsing(progress: Progress, budget: Budget) -> tuple[Progress, Budget]:
    """A budget whose pulse repeats the last progress now and then, so that its receiver can stop the work."""
    last, at = ("", 0, 1), monotonic()

    def report(task: str, done: int, total: int) -> None:
        nonlocal last, at
        last, at = (task, done, total), monotonic()
        progress(task, done, total)

    return report, replace(budget, pulse=lambda: report(*last) if monotonic() - at > _PULSE_S else None)
