"""Times are integer milliseconds inside, and seconds wherever people read or write them."""

import re
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction


def to_ms(value: Decimal) -> int:
    """Finite seconds to the nearest millisecond."""
    return int((value * 1000).to_integral_value(ROUND_HALF_UP))


def seconds(ms: int | Fraction) -> int | float:
    """Milliseconds as a JSON number of seconds: whole where it can be, else to three decimals."""
    whole = round(ms)
    return whole // 1000 if whole % 1000 == 0 else whole / 1000


def number(value: Decimal) -> int | float:
    """A decimal as a JSON number."""
    return int(value) if value == value.to_integral_value() else float(value)


def plain(value: Decimal) -> str:
    """Every digit and no exponent, in one spelling for each value: 1.50 and 15E-1 are both 1.5."""
    return f"{value.normalize():f}"


def counted(number: int, one: str, many: str = "") -> str:
    """A number with its noun, as in 1 operator and 1,200 units."""
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def in_counting_order(text: str) -> list[str]:
    """A key by which P2 comes before P10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"([0-9]+)", text.casefold())]
