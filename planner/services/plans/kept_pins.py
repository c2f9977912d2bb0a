"""A pin that a plan already keeps does not outdate it: under that rule too, it is the best plan."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import Connection

from planner.domain.demand import Demand
from planner.domain.pins import Pin
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.services.plant.reads import require_plant
from planner.staffing.checker.case import Case
from planner.staffing.checker.pinned import pins_hold
from planner.store.fingerprints import fingerprint, joined
from planner.store.forecasts import rows_on
from planner.store.horizon.levellings import levelled_digest, overtaken
from planner.store.paging import EVERYTHING
from planner.store.plans import find_plan, page_of_revisions
from planner.store.plants import own_fingerprint_of, pins_on


def answered(connection: Connection, day: date) -> str:
    """The fingerprint of the revisions that answer the date's present input."""
    return joined(own_answered(connection, day), levelled_digest(connection, day))


def own_answered(connection: Connection, day: date) -> str:
    """`own_fingerprint_of`, less the newest pins if the published or the latest plan keeps them unasked."""
    stored, present = require_plant(connection, [day]), own_fingerprint_of(connection, day)
    if not (pins := pins_on(connection, stored.plant, day)):
        return present
    plans = (find_plan(connection, day, "published"), find_plan(connection, day))
    standing, targets = [one.revision.fingerprint for one in plans if one], levelled_digest(connection, day)
    if not standing or joined(present, targets) in standing:
        return present
    rows, counted = rows_on(connection, day), overtaken(connection, day)
    revisions = page_of_revisions(connection, day, EVERYTHING).items
    for older in range(len(pins)):
        own = joined(fingerprint(stored, day, rows, pins[:older]), counted)
        if (made_from := joined(own, targets)) in standing:
            alike = (find_plan(connection, day, r.revision) for r in revisions if r.fingerprint == made_from)
            if all(one and _keeps(stored.plant, one.plan, pins[older:]) for one in alike):
                return own
    return present


def _keeps(plant: Plant, plan: Plan, pins: Sequence[Pin]) -> bool:
    return not any(pins_hold(Case(plant, Demand(plan.date, {}), plan, tuple(pins))))
