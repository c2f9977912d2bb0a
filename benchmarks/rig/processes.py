"""The processes that a service has started, and theirs. It needs Linux, and finds none elsewhere."""

import os
import time
from contextlib import suppress
from pathlib import Path

_STATE, _PARENT, _USER_TICKS, _SYSTEM_TICKS = 0, 1, 11, 12
_ENDED_CHILDREN_SYSTEM_TICKS = 14


def _live() -> dict[int, list[str]]:
    found = {}
    for file in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError, IndexError):
            if (fields := file.read_text().rpartition(")")[2].split())[_STATE] != "Z":
                found[int(file.parent.name)] = fields
    return found


def family(pid: int) -> dict[int, float]:
    """A process and all below it, each with its seconds of CPU."""
    live = _live()
    members = [pid] if pid in live else []
    for member in members:
        members.extend(child for child, fields in live.items() if int(fields[_PARENT]) == member)
    ticks = {one: int(live[one][_USER_TICKS]) + int(live[one][_SYSTEM_TICKS]) for one in members}
    return {one: count / os.sysconf("SC_CLK_TCK") for one, count in ticks.items()}


def cpu_seconds(pid: int) -> float:
    """Of a process and all below it, with those that have ended."""
    members, live = family(pid), _live()
    counts = (live[one][_USER_TICKS : _ENDED_CHILDREN_SYSTEM_TICKS + 1] for one in members if one in live)
    return sum(int(ticks) for own in counts for ticks in own) / os.sysconf("SC_CLK_TCK")


def left_behind(pids: set[int], patience_s: float = 20) -> int:
    """One that was still starting takes a moment to see that its parent has gone."""
    deadline = time.monotonic() + patience_s
    while (left := pids & _live().keys()) and time.monotonic() < deadline:
        time.sleep(0.05)
    return len(left)


def seconds_until_quiet(pid: int, most_s: float = 60) -> float:
    """Until the start of the first half second in which they all use under a fifth of a core."""
    started, samples = time.monotonic(), [(0.0, family(pid))]
    while (at := time.monotonic() - started) < most_s:
        samples.append((at, used := family(pid)))
        since, before = next((one for one in reversed(samples) if at - one[0] >= 0.5), (0.0, None))
        if before and before.keys() == used.keys() and sum(used.values()) - sum(before.values()) < 0.1:
            return since
        time.sleep(0.05)
    return most_s
