"""A route's stations in few words."""

import re
from collections.abc import Sequence
from itertools import groupby

from planner.domain.line import Line
from planner.web.wording import blocks


def station_list(stations: Sequence[str], line: Line) -> str:
    """`1 … 7` reads as 1 to 7, so it is only used where the codes count up with the places."""
    rank = {code: index for index, code in enumerate(sorted(line.order, key=_counting))}
    runs = groupby(enumerate(stations), lambda pair: (rank[pair[1]] - pair[0], _stem(pair[1])))
    return ", ".join(blocks([code for _, code in run], line) for _, run in runs)


def _counting(code: str) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"([0-9]+)", code)]


def _stem(code: str) -> str:
    """What the codes of one series share. Single letters are a series too."""
    return "" if len(code) == 1 else re.sub("[0-9]+", "", code)
