"""Times for people to read. JSON and exports keep every millisecond."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from math import floor

from planner.domain.units import plain
from planner.wording import told_apart

Shown = Callable[[int | Fraction], str]


def rounding(compared_ms: Iterable[int | Fraction | None]) -> Shown:
    """Seconds to a tenth, or as much finer as keeps these times apart.

    Use it for all that is read beside them too: times that are rounded alike keep their order.
    """
    told = told_apart(ms for ms in compared_ms if ms is not None).values()
    decimals = max([1, *(len(text.partition(".")[2]) for text in told)])
    return lambda ms: plain(
        Decimal(floor(Fraction(ms * 10**decimals, 1000) + Fraction(1, 2))).scaleb(-decimals)
    )
