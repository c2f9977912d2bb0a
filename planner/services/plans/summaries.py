"""The summaries of plans, and the history of turns that is read from them."""

from collections.abc import Mapping
from datetime import date, timedelta

from sqlalchemy import Connection

from planner.domain.demand import Counted, Demand
from planner.domain.output import outputs_of
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.turns import LOOK_BACK, Tally, Turns, tally
from planner.services.plans.reads import require_plan
from planner.services.plant.reads import require_plant
from planner.services.queries import in_snapshot
from planner.store.database import Database
from planner.store.horizon.summaries import insert_summary, turns_between, unsummarised


def summarise(
    connection: Connection,
    plant: Plant,
    plan: Plan,
    revision: int,
    demand: Demand,
    counts: Mapping[str, Counted],
) -> None:
    insert_summary(connection, revision, outputs_of(plant, plan, demand, counts), Turns.of(plan))


def summarise_old_plans(db: Database, first: date, last: date) -> None:
    """Those of an earlier release, as far back as these dates look. They keep no books."""
    with db.read() as connection:
        plant, missing = (
            require_plant(connection, (first - LOOK_BACK, last)).plant,
            unsummarised(connection, first - LOOK_BACK, last),
        )
    for day, revision in missing:
        with db.read() as connection:
            plan = require_plan(connection, day, revision).plan
        with db.write() as connection:
            summarise(connection, plant, plan, revision, Demand(day, {}), {})


def history_before(connection: Connection, plant: Plant, day: date) -> list[Turns]:
    return turns_between(connection, day - LOOK_BACK, day - timedelta(days=1)) if plant.operators else []


def tally_before(connection: Connection, day: date) -> Tally:
    return tally(history_before(connection, require_plant(connection, ()).plant, day), day)


get_tally = in_snapshot(tally_before)
