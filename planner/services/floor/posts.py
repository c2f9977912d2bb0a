"""A person's duties as they would tell them: one entry for each place and route that they settle into."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from planner.domain.plan import Run, Sharing
from planner.domain.workday import Duty

BRIEF_MS = 10 * 60_000
"""A crew that works less than this only bridges someone's coming or going."""


@dataclass(frozen=True)
class Post:
    """An unbroken time in one cell. `duty` is what fills it, but for the `brief` ones on other stations."""

    duty: Duty
    start: datetime
    end: datetime
    brief: tuple[Duty, ...] = ()


def is_brief(runs: Iterable[Run]) -> bool:
    return sum(run.net_ms for run in runs) < BRIEF_MS


def posts(duties: Sequence[Duty]) -> list[Post]:
    """A route through two cells is one post, in the home cell."""
    found: list[Post] = []
    for duty in (one for one in duties if not _is_beside_home(one, duties)):
        last = found[-1] if found else None
        if last is None or (last.duty.cell.cell, last.end) != (duty.cell.cell, duty.run.start):
            found.append(Post(duty, duty.run.start, duty.run.end))
        elif _work(last.duty) == _work(duty) or is_brief([duty.run]):
            found[-1] = _led_by(last.duty, last, duty)
        elif (
            last.duty.run.end == last.end and last.duty.run.start == last.start and is_brief([last.duty.run])
        ):
            found[-1] = _led_by(duty, last, duty)
        else:
            found.append(Post(duty, duty.run.start, duty.run.end))
    return found


def _is_beside_home(duty: Duty, duties: Sequence[Duty]) -> bool:
    """In a replan's past the home cell may have stood still, which leaves the other by itself."""
    sharing, run = duty.assignment.sharing, duty.run
    at_once = (one for one in duties if one.run.start < run.end and run.start < one.run.end)
    return bool(sharing and not sharing.at_home and any(one.cell.cell == sharing.cell for one in at_once))


def _led_by(main: Duty, post: Post, added: Duty) -> Post:
    others = [one for one in (post.duty, *post.brief, added) if _work(one)[0] != _work(main)[0]]
    return replace(post, duty=main, end=added.run.end, brief=tuple(others))


def _work(duty: Duty) -> tuple[tuple[str, ...], int, Sharing | None]:
    return duty.assignment.route.stations, duty.run.cycle_ms, duty.assignment.sharing
