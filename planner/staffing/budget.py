"""The time limit, and every share of it that a step gets."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum
from math import isfinite
from time import monotonic

from planner.domain.errors import InputError
from planner.domain.progress import Progress
from planner.staffing.effort import EFFORT
from planner.wording import say


class Share(float, Enum):
    """Each is of the time that is left when the step starts. What a step does not use goes to the next."""

    BESIDE_PINS = 0.85
    """The rest finds out whether the pins cause a shortfall."""
    WHOLE_SHIFTS = 0.5
    MOVES_BEFORE_SHARING = 0.4
    LIKELY_SHARED_ROUTES = 0.7
    FINDING_GAPS = 0.4
    COVERING_GAPS = 0.7
    TIES_OF_A_LARGE_DAY = 0.25
    """Of the whole limit. On a large day that is cut up, the objectives after the people prove slowly."""
    PROVING_WHOLE_SHIFTS = 0.75
    PROVING_MOVES = 0.6
    PROVING_AGAIN = 0.7
    WINDOWS_FOR_AN_OBJECTIVE = 0.6
    A_WINDOW = 0.25
    RESEATING = 0.5
    OUTLOOK_PLANS = 0.6
    A_TRAINING = 0.5
    """The first trainings remove the most, so they get the most time."""
    A_TRIAL = 0.2
    BEFORE_REPAIR = 0.7
    BEFORE_WHOLE_UNITS = 0.8
    A_BLEND = 0.3
    BOUNDS = 0.5
    BEFORE_MEASURES = 0.07
    """Of a cover's whole limit, for levelling the dates as they stand."""
    A_COVER = 0.88
    """The rest is for what must be done however late it is: naming the people, and planning with them."""
    CHOOSING_MEASURES = 0.8
    PROMISING = 0.05
    """For looking beyond an order's own cells, since someone waits for the answer.

    More time may find more.
    """
    ALL = 1


class OutOfTimeError(Exception):
    """The time ran out in a step that has nothing to show until it ends."""


# These two are done however little time is left, as a plan cannot do without them.
THE_PAST_S, TURNS_S = 1, 1.5
_PULSE_S = 0.25


@dataclass(frozen=True)
class Budget:
    """`pulse` is called again and again while the time passes. It stops the work by raising."""

    deadline: float
    pulse: Callable[[], None] = lambda: None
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

    def within(self, other: "Budget") -> "Budget":
        return replace(self, deadline=min(self.deadline, other.deadline))


def pulsing(progress: Progress, budget: Budget) -> tuple[Progress, Budget]:
    """A budget whose pulse repeats the last progress now and then, so that its receiver can stop the work."""
    last, at = ("", 0, 1), monotonic()

    def report(task: str, done: int, total: int) -> None:
        nonlocal last, at
        last, at = (task, done, total), monotonic()
        progress(task, done, total)

    return report, replace(budget, pulse=lambda: report(*last) if monotonic() - at > _PULSE_S else None)
