"""Station times, in the units that time studies use."""

from decimal import ROUND_HALF_UP, Decimal

UNIT_MS = {"s": 1000, "min": 60_000, "h": 3_600_000, "ms": 1, "cmin": 600, "tmu": 36}


def whole_ms(ms: Decimal) -> int:
    return int(ms.to_integral_value(ROUND_HALF_UP))
