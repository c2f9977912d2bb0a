"""People needed against the roster, day by day."""

from collections.abc import Mapping, Sequence
from datetime import date

from markupsafe import Markup

from planner.domain.plan import ShiftStaffing
from planner.web.drawings.svg import box, fit, hint, label, picture, rule, tag, value_axis
from planner.web.local import count, weekday
from planner.wording import say

_LEFT, _TOP, _BASE = 44, 26, 160


def need_chart(days: Mapping[date, Sequence[ShiftStaffing]]) -> Markup:
    """A bar for each shift. A day with no shifts keeps its place, and stays empty."""
    widest = max(1, *map(len, days.values()))
    step = max(1290 / len(days), 32 * widest + 12)
    bar = min((step - 12) / widest, 46)
    right = _LEFT + step * len(days)
    top = max([1, *(max(s.needed, s.available or 0) for shifts in days.values() for s in shifts)]) * 1.05
    scale = (_BASE - _TOP) / top
    parts = [label("tick", 0, 11, say("People")), value_axis(top, _LEFT, right, _BASE, scale, step=1)]
    for index, (day, shifts) in enumerate(days.items()):
        middle = _LEFT + (index + 0.5) * step
        name = f"{weekday(day, short=True)} {day.day}"
        parts.append(label("mid small" + " quiet" * (not shifts), middle, _BASE + 45, name))
        for place, shift in enumerate(shifts):
            parts.append(_bar(shift, middle + (place - len(shifts) / 2) * bar, bar, scale))
    return picture(say("People needed against people available"), right + 4, _BASE + 52, parts)


def _figures(shift: ShiftStaffing) -> str:
    if shift.available is None:
        return say("{shift}: {needed:n} needed", shift=shift.shift, needed=shift.needed)
    return say(
        "{shift}: {needed:n} needed, {available:n} available",
        shift=shift.shift,
        needed=shift.needed,
        available=shift.available,
    )


def _bar(shift: ShiftStaffing, x: float, width: float, scale: float) -> Markup:
    covered = shift.needed if shift.available is None else min(shift.needed, shift.available)
    lacking = shift.needed - covered
    highest = _BASE - shift.needed * scale
    parts = [
        hint(_figures(shift)),
        box("needed", x + 3, _BASE - covered * scale, width - 6, covered * scale),
        box("lacking", x + 3, _BASE - shift.needed * scale, width - 6, lacking * scale),
        label("mid code", x + width / 2, _BASE + 15, count(shift.needed)),
        label("mid takt-text", x + width / 2, highest - 5, f"+{count(lacking)}" if lacking else ""),
        label("mid small quiet", x + width / 2, _BASE + 28, fit(shift.shift, width, 10.5)),
    ]
    if shift.available is not None:
        y = _BASE - shift.available * scale
        parts.append(rule("roster", x + 1, y, x + width - 1, y))
    return tag("g", "", *parts)
