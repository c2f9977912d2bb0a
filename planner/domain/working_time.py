"""The plant's own limits on working time, and what an hour of work costs it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple, get_args

from planner.domain import limits
from planner.domain.errors import refuse
from planner.domain.plain_fields import check_plain_fields, plain_field
from planner.wording import say

Rule = Literal["rest_hours", "day_hours", "week_hours", "days_in_a_row"]
RULES: tuple[Rule, ...] = get_args(Rule)

_USUAL_REST_HOURS = Decimal(11)
_A_QUARTER = Decimal("0.25")
_RATE = (0, limits.HOURLY_RATE)


@dataclass(frozen=True)
class WorkingTime:
    """Hours are net of breaks. A shift counts on the date, and in the week, in which it starts."""

    rest_hours: Decimal | None = plain_field(
        None,
        say("Rest between shifts"),
        say("In hours. Left blank, less than 11 gets a warning and no more."),
        description="The least time between two of a person's shifts.",
        within=(0, 24),
    )
    day_hours: Decimal | None = plain_field(
        None,
        say("Most hours in a day"),
        say("With overtime, and without breaks."),
        description="The most hours on a date, with overtime and without breaks.",
        within=(_A_QUARTER, 24),
    )
    week_hours: Decimal | None = plain_field(
        None,
        say("Most hours in a week"),
        say("From Monday to Sunday."),
        description="The most hours from Monday to Sunday.",
        within=(_A_QUARTER, 168),
    )
    days_in_a_row: int | None = plain_field(
        None,
        say("Most days in a row"),
        description="The most dates that someone works without a day off.",
        within=(1, limits.DAYS_IN_A_ROW),
    )

    def __post_init__(self) -> None:
        refuse(check_plain_fields(self))

    def __bool__(self) -> bool:
        return any(limit is not None for limit in vars(self).values())

    @property
    def least_rest(self) -> Decimal:
        """Where the plant sets none, less than the usual gets a warning and no more."""
        return _USUAL_REST_HOURS if self.rest_hours is None else self.rest_hours

    @property
    def days_around(self) -> int:
        """How far before and after a date other dates can bear on its limits."""
        return max(2, 6 * (self.week_hours is not None), self.days_in_a_row or 0)


class LimitBreach(NamedTuple):
    """Someone is beyond a limit on a date, with so many `hours` of rest or of work.

    `limit` is None for a rest that is only shorter than usual.
    """

    operator: str
    rule: Rule
    date: date
    hours: Decimal | None
    limit: Decimal | None

    @property
    def binds(self) -> bool:
        return self.limit is not None


@dataclass(frozen=True)
class Costs:
    """Each rate is for one person and hour. Nobody's own pay is stored."""

    currency: str | None = plain_field(None, say("Currency"), say("Such as EUR. It is only a label."))
    hour: Decimal | None = plain_field(
        None, say("A normal hour"), description="In a person's own shift.", within=_RATE
    )
    overtime_hour: Decimal | None = plain_field(
        None,
        say("An hour of overtime"),
        say("Left blank, no overtime is used to cover a shortfall."),
        description="For each of the crew that stays on.",
        within=_RATE,
    )
    extra_shift_hour: Decimal | None = plain_field(
        None,
        say("An hour of an extra shift"),
        say("On a day off or a Saturday. Left blank, none is used to cover a shortfall."),
        description="On a person's day off, or on a Saturday that is opened.",
        within=_RATE,
    )
    temp_hour: Decimal | None = plain_field(
        None,
        say("An hour of a temp"),
        say("Left blank, no temps are used to cover a shortfall."),
        within=_RATE,
    )

    def __post_init__(self) -> None:
        refuse(check_plain_fields(self))

    def __bool__(self) -> bool:
        return any(rate is not None for rate in vars(self).values())


def cost_of(ms: int, rate: Decimal) -> Decimal:
    """To four decimals, so that a sum of many is still right to the cent."""
    return round(ms * rate / 3_600_000, 4)


GROUPED_SETTINGS: dict[str, type[WorkingTime | Costs]] = {"working_time": WorkingTime, "costs": Costs}
"""The settings of the plant that have fields of their own."""
