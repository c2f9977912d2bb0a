"""What each size of safety stock came to in a replay."""

from collections.abc import Mapping, Sequence
from typing import Any

from markupsafe import Markup

from planner.web.drawings.svg import box, label, picture, rule, squeezed
from planner.web.local import number
from planner.wording import say

_WIDTH, _LEFT, _LONGEST, _ROW = 330, 84, 170, 28


def replay_charts(runs: Sequence[Mapping[str, Any]]) -> dict[str, Markup]:
    """By title, a chart for each figure, since they share no scale. `runs` are those of the job's result."""
    figures = (
        (say("Units missed"), "missed", "lacking"),
        (say("Operator-shifts"), "operator_shifts", "needed"),
        (say("Mean stock"), "mean_stock", "needed"),
    )
    return {title: _bars(title, runs, figure, look) for title, figure, look in figures}


def _bars(title: str, runs: Sequence[Mapping[str, Any]], figure: str, look: str) -> Markup:
    scale, height = _LONGEST / (max(run[figure] for run in runs) or 1), _ROW * len(runs)
    parts = [rule("axis", _LEFT, 0, _LEFT, height)]
    for index, run in enumerate(runs):
        top, length, days = index * _ROW, run[figure] * scale, run["safety_days"]
        size = say("As now") if days is None else f"{number(days)} ×"
        parts += [
            squeezed("end", _LEFT - 8, top + 18, size, _LEFT - 10, 12),
            box(look, _LEFT, top + 5, length, _ROW - 10),
            label("code", _LEFT + length + 6, top + 18, number(run[figure])),
        ]
    return picture(title, _WIDTH, height, parts)
