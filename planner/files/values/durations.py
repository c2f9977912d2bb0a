"""Station times, in the units that time studies use."""

import re
from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal

from planner.files.grid import Value
from planner.files.values.numbers import plain
from planner.files.values.words import squash

UNIT_MS = {"s": 1000, "min": 60_000, "h": 3_600_000, "ms": 1, "cmin": 600, "tmu": 36}
_SPELLINGS = {
    "s": "s sec secs second seconds seconde secondes sek sekunde sekunden seg segundo segundos"
    " mmss mss hhmmss hmmss 秒 초 с сек sn giay detik",
    "min": "min mins mn minute minutes minuten minuto minutos minuti minuty 分 分钟"
    " 分鐘 분 мин dk phut menit",
    "h": "h hr hrs hour hours heure heures std stunde stunden hora horas hhmm hmm 小时 ч",
    "ms": "ms msec millisecond milliseconds",
    "cmin": "cmin centiminute centiminutes 1100min",
    "tmu": "tmu",
}
UNITS = {squash(word): unit for unit, spellings in _SPELLINGS.items() for word in spellings.split()}
_CLOCK = re.compile(r"(?:(\d{1,4}):)?(\d{1,4}):([0-5]\d(?:[.,]\d{1,6})?)", re.ASCII)
_MORNING = re.compile(r"(1[0-2]|0?[1-9]):([0-5]\d:[0-5]\d) ?AM", re.ASCII | re.IGNORECASE)
_MINUTES_SECONDS = re.compile(r"(\d{1,4}) ?(?:'|′|m|min) ?([0-5]?\d) ?(?:\"|''|′′|s|sec)?", re.ASCII)


def whole_ms(ms: Decimal) -> int:
    return int(ms.to_integral_value(ROUND_HALF_UP))


def split_unit(text: str) -> tuple[str, str | None]:
    """`12,5 s` as its number and its unit."""
    match = re.fullmatch(r"(.*\d) ?([a-zA-Z]{1,12})\.?", text) if len(text) <= 60 else None
    return (match[1], UNITS[squash(match[2])]) if match and squash(match[2]) in UNITS else (text, None)


def stopwatch(value: Value) -> tuple[Decimal, bool] | None:
    """The seconds of `mm:ss` or `h:mm:ss`, and whether hours were given, as a spreadsheet's time has them."""
    if isinstance(value, timedelta):
        return Decimal(round(value / timedelta(milliseconds=1))) / 1000, True
    if not isinstance(value, str):
        return None
    # Saved as CSV in the United States, a time cell of 0:01:30 becomes 12:01:30 AM.
    if morning := _MORNING.fullmatch(plain(value)):
        value = f"{int(morning[1]) % 12}:{morning[2]}"
    if match := _CLOCK.fullmatch(plain(value)):
        minutes = int(match[1] or 0) * 60 + int(match[2])
        return minutes * 60 + Decimal(match[3].replace(",", ".")), match[1] is not None
    if match := _MINUTES_SECONDS.fullmatch(plain(value)):
        return Decimal(int(match[1]) * 60 + int(match[2])), False
    return None
