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
from planner.store.plants import fingerprint_of, pins_on


def answered(connection: Connection, day: date) -> str:
    """The fingerprint of the revisions that answer the date's present input.

    It is the input's, unless the published or the latest plan lacks only the newest pins, and keeps them.
    """
    stored, present = require_plant(connection), fingerprint_of(connection, day)
    if not (pins := pins_on(connection, stored.plant, day)):
        return present
    plans = (find_plan(connection, day, "published"), find_plan(connection, day))
    standing = [one.revision.fingerprint for one in plans if one]
    if not standing or present in standing:
        return present
    rows, more = rows_on(connection, day), (overtaken(connection, day), levelled_digest(connection, day))
    newer = {
        joined(joined(fingerprint(stored, day, rows, pins[:older]), more[0]), more[1]): pins[older:]
        for older in range(len(pins))
    }
    revisions = page_of_revisions(connection, day, EVERYTHING).items
    for made_from in filter(newer.__contains__, standing):
        alike = (
            find_plan(connection, day, one.revision) for one in revisions if one.fingerprint == made_from
        )
        if all(one and _keeps(stored.plant, one.plan, newer[made_from]) for one in alike):
            return made_from
    return present


def _keeps(plant: Plant, plan: Plan, pins: Sequence[Pin]) -> bool:
    return not any(pins_hold(Case(plant, Demand(plan.date, {}), plan, tuple(pins))))
