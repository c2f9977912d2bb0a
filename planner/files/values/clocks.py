"""Times of day, breaks and weekdays."""

import re
from datetime import date, datetime, timedelta
from decimal import Decimal

from planner.domain.errors import InputError
from planner.domain.shifts import DAY_MINUTES, WEEKDAYS, Break
from planner.files.grid import Value, shown, text_of
from planner.files.values.words import ALL, NONE, NOTHING, fold
from planner.wording import say

_NAMES = (
    "monday lundi montag lunes",
    "tuesday mardi dienstag martes",
    "wednesday mercredi mittwoch miercoles",
    "thursday jeudi donnerstag jueves",
    "friday vendredi freitag viernes",
    "saturday samedi samstag sabado",
    "sunday dimanche sonntag domingo",
)
_CLOCK = re.compile(r"(\d{1,2})(?: ?[:h.] ?([0-5]\d)(?::00)?)? ?(?:h|uhr)? ?(?:([ap])\.?m\.?)?", re.ASCII)
_STAMP = re.compile(r"\d(?:t|,? )(\d\d?):([0-5]\d)(?::[\d.,]+)? ?(?:([ap])m)? ?(?:z|utc|[+-]\d\d:?\d\d)?$")
_TO = r" ?[-–—] ?| (?:to|a|au|bis) "


def weekdays_named(word: str) -> list[str]:
    """The days that a name or its start can mean. `Di` and `Mi` are two, in different languages."""
    word = fold(word).rstrip(".")
    found = (any(name.startswith(word) for name in names.split()) for names in _NAMES)
    return [day for day, fits in zip(WEEKDAYS, found, strict=True) if fits and len(word) > 1]


def parse_weekdays(value: Value) -> tuple[str, ...]:
    text = fold(text_of(value))
    if text in ALL or text in NONE:
        return WEEKDAYS if text in ALL else ()
    spans = [piece.split("-") for piece in re.split(r"[,;/+ ]+", re.sub(_TO, "-", text)) if piece]
    german = bool({"mo", "fr", "so"} & {word.rstrip(".") for span in spans for word in span})
    days: list[str] = []
    for span in spans:
        ends = [_weekday(word, german) for word in span]
        if len(ends) > 2:
            days += [WEEKDAYS[end] for end in ends]
        else:
            days += [WEEKDAYS[(ends[0] + step) % 7] for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return tuple(dict.fromkeys(days))


def _weekday(word: str, german: bool) -> int:
    found = weekdays_named(word)
    if len(found) != 1 and not (found and german):
        raise ValueError(
            say(
                "{value} is no weekday, or more than one: write days as mon-fri or mon, wed",
                value=shown(word),
            )
        )
    return WEEKDAYS.index(found[0])


def time_in(value: Value) -> int | None:
    """The time of day that comes with a date, in minutes after midnight."""
    if isinstance(value, date):
        return value.hour * 60 + value.minute if isinstance(value, datetime) else 0
    # A spreadsheet's day number has the time as its fraction.
    if serial := re.fullmatch(r"[3-7][0-9]{4}(?:[.,]([0-9]+))?", text_of(value)):
        return min(round(Decimal(f"0.{serial[1] or 0}") * DAY_MINUTES), DAY_MINUTES - 1)
    if not isinstance(value, str) or not (match := _STAMP.search(fold(value))):
        return None
    hour = int(match[1]) % 12 + 12 * (match[3] == "p") if match[3] else int(match[1])
    return hour * 60 + int(match[2])


def is_clock(value: Value) -> bool:
    """A time of day alone, which no number or date could be."""
    if isinstance(value, str):
        return bool(_CLOCK.fullmatch(fold(value))) and not value.replace(".", "").isdigit()
    return isinstance(value, timedelta)


def parse_clock(value: Value) -> int:
    """Minutes after midnight."""
    minutes = None
    dated = type(value) is date or text_of(value).isdigit()
    if not dated and (stamped := time_in(value)) is not None:
        minutes = stamped
    elif isinstance(value, timedelta):
        seconds = round(value.total_seconds())
        minutes = None if seconds % 60 else seconds // 60
    elif isinstance(value, Decimal):
        # A time that has lost its format is a fraction of a day. 6.3 could be 06:30 or 06:18.
        if 0 < value < 1:
            minutes = round(value * DAY_MINUTES)
        elif value == value.to_integral_value():
            minutes = int(value) * 60
    elif match := _CLOCK.fullmatch(fold(text_of(value))):
        hour = int(match[1]) % 12 + 12 * (match[3] == "p") if match[3] else int(match[1])
        minutes = hour * 60 + int(match[2] or 0)
    if minutes is None or not 0 <= minutes <= DAY_MINUTES:
        raise ValueError(say("must be a time of day such as 06:00, not {value}", value=shown(value)))
    return minutes


def parse_breaks(value: Value) -> tuple[Break, ...]:
    text = fold(text_of(value))
    if text in NONE | NOTHING:
        return ()
    pieces = re.split(r"[,;/+]| (?=\d)", re.sub(_TO, "-", text))
    spans = [piece.strip().split("-") for piece in pieces if piece.strip()]
    if any(len(span) != 2 for span in spans):
        raise ValueError(
            say("must be breaks such as 10:00-10:30, 12:15-12:25, not {value}", value=shown(value))
        )
    try:
        return tuple(Break(parse_clock(start), parse_clock(end)) for start, end in spans)
    except InputError as error:
        raise ValueError(say("a break is wrong: {cause}", cause=error.problems[0].cause)) from None
