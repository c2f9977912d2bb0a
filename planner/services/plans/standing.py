"""A date's stored plans, and whether the latest still answers a request to plan."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime

from sqlalchemy import Connection

from planner.services.counts.reads import counted_by
from planner.services.plans.kept_pins import answered
from planner.services.plans.moments import replan_moment
from planner.services.plant.reads import require_plant
from planner.store.horizon.summaries import outputs_in
from planner.store.pins import pins_between
from planner.store.plans import StoredPlan, find_plan
from planner.store.plants import fingerprint_of


@dataclass(frozen=True)
class Standing:
    """`moment` is that of a replan. `recounted` is for one that was `asked` for, with other counts since.

    `kept` gives, for the present input, the fingerprint of the plans that already keep its newest pins.
    """

    latest: StoredPlan | None
    published: StoredPlan | None
    moment: datetime | None
    asked: bool
    recounted: bool
    kept: Mapping[str, str] = field(default_factory=dict)

    @property
    def baseline(self) -> int | None:
        return self.published.revision.revision if self.published else None

    @property
    def numbers(self) -> tuple[int | None, int | None]:
        return self.latest.revision.revision if self.latest else None, self.baseline

    def answers(self, stored: StoredPlan, fingerprint: str) -> bool:
        return stored.revision.fingerprint == self.kept.get(fingerprint, fingerprint)

    def current(self, fingerprint: str) -> StoredPlan | None:
        """The latest revision, if it was made from this input and against the plan that is published now."""
        if self.latest is None or not self.answers(self.latest, fingerprint):
            return None
        if self.baseline not in (self.latest.revision.revision, self.latest.revision.baseline):
            return None
        return None if self.recounted or self._is_for_another_moment(self.latest) else self.latest

    def moment_to_better(self, current: StoredPlan) -> datetime | None:
        """A second try gets the freedom that the first had, less what the floor has worked of it since."""
        if self.asked:
            return self.moment
        worked = self.moment if current.revision.state == "published" else None
        return max(filter(None, (current.plan.replanned_from, worked)), default=None)

    def _is_for_another_moment(self, latest: StoredPlan) -> bool:
        """Time passing outdates no plan, except a draft of the whole day once that day has begun."""
        if self.asked:
            return latest.plan.replanned_from != self.moment
        return bool(self.moment) and latest.revision.state == "draft" and latest.plan.replanned_from is None


def read_standing(connection: Connection, day: date, asked: int | None = None) -> Standing:
    """`asked` is a time on the clock to replan from."""
    plant, latest = require_plant(connection, [day]).plant, find_plan(connection, day)
    published = find_plan(connection, day, "published")
    moment, recounted = replan_moment(plant, day, published, asked), False
    if latest and asked is not None:
        outputs = outputs_in(connection, day, latest.revision.revision)
        known = {cell: output.counted for cell, output in outputs.items() if output.counted}
        recounted = known != counted_by(connection, plant, day, moment)
    pinned = latest and pins_between(connection, day, day)
    kept = {fingerprint_of(connection, day): answered(connection, day)} if pinned else {}
    return Standing(latest, published, moment, asked is not None, recounted, kept)
