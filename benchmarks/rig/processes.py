"""The processes that a service has started, and theirs. It needs Linux, and finds none elsewhere."""

import os
import time
from contextlib import suppress
from pathlib import Path

_STATE, _SESSION, _USER_TICKS, _SYSTEM_TICKS = 0, 3, 11, 12


def of_session(leader: int) -> dict[int, float]:
    """Each live one with its seconds of CPU. A process stays in its session when its parent dies."""
    found = {}
    for file in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError, IndexError):
            fields = file.read_text().rpartition(")")[2].split()
            if int(fields[_SESSION]) == leader and fields[_STATE] != "Z":
                ticks = int(fields[_USER_TICKS]) + int(fields[_SYSTEM_TICKS])
                found[int(file.parent.name)] = ticks / os.sysconf("SC_CLK_TCK")
    return found


def left_behind(leader: int, patience_s: float = 10) -> int:
    """One that was still starting takes a moment to see that its parent has gone."""
    deadline = time.monotonic() + patience_s
    while (left := of_session(leader)) and time.monotonic() < deadline:
        time.sleep(0.05)
    return len(left)


def seconds_until_quiet(leader: int, most_s: float = 60) -> float:
    """Until the start of the first half second in which they all use under a fifth of a core."""
    started, samples = time.monotonic(), [(0.0, of_session(leader))]
    while (at := time.monotonic() - started) < most_s:
        samples.append((at, used := of_session(leader)))
        since, before = next((one for one in reversed(samples) if at - one[0] >= 0.5), (0.0, None))
        if before and before.keys() == used.keys() and sum(used.values()) - sum(before.values()) < 0.1:
            return since
        time.sleep(0.05)
    return most_s
