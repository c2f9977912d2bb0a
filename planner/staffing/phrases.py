"""Counts, times and lists as the plan's sentences write them."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from math import floor

_MOST_DECIMALS = 9


def listed(items: Sequence[str], most: int) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def told_apart(times_ms: Iterable[int | Fraction]) -> dict[int | Fraction, str]:
    """Times that are read together, in seconds: to a tenth, or as much finer as keeps unequal ones unequal.

    All get the same decimals, since rounding them alike cannot reverse a comparison.
    """
    times = set(times_ms)
    for decimals in range(1, _MOST_DECIMALS + 1):
        digits = {ms: floor(Fraction(ms * 10**decimals, 1000) + Fraction(1, 2)) for ms in times}
        # A single digit would put 0.149 s a third too low.
        if len(set(digits.values())) == len(times) and all(n >= 10 for ms, n in digits.items() if ms):
            break
    return {ms: f"{Decimal(n).scaleb(-decimals).normalize():,f} s" for ms, n in digits.items()}
