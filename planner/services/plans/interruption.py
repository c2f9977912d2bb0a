"""Looking up from long work now and then, to see whether it is still of use."""

from collections.abc import Callable
from time import monotonic

from sqlalchemy import Connection

from planner.domain.progress import Progress
from planner.store.database import Database

MOST_DROPS = 3
"""Work is dropped so often for new input, and then finished: input that never pauses must get a plan too."""


class OutdatedError(Exception):
    """The input of the work at hand has changed, so it starts again."""


def watched(
    db: Database, progress: Progress, guard: Callable[[Connection], None], every_s: float = 0.25
) -> Progress:
    """The progress of work that `guard` can stop by raising. A slow guard is asked less often."""
    due = monotonic() + every_s

    def report(task: str, done: int, total: int) -> None:
        nonlocal due
        progress(task, done, total)
        if (started := monotonic()) >= due:
            with db.read() as connection:
                guard(connection)
            due = monotonic() + max(every_s, min(1, 9 * (monotonic() - started)))

    return report
