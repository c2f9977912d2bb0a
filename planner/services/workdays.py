"""Where one operator works on a date."""

from datetime import date

from planner.domain.revision import Revision
from planner.domain.workday import Workday, workdays
from planner.services.day_input import require_plant
from planner.services.plant import item_of
from planner.services.revisions import require_plan
from planner.store.database import Database
from planner.store.plans import Which


def operator_day(db: Database, day: date, code: str, which: Which) -> tuple[Revision, Workday]:
    with db.read() as connection:
        stored = require_plan(connection, day, which)
        workday = workdays(stored.plan).get(code)
        if workday is None:
            operator = item_of(require_plant(connection).plant, "operators", code)
            workday = Workday(code, operator.name, "off", operator.shift)
    return stored.revision, workday
