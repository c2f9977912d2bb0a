"""What planning a date sets out from, and whether that still holds."""

from dataclasses import dataclass
from datetime import date, datetime

from sqlalchemy import Connection

from planner.domain.plant import Plant
from planner.services.plans.choices import PlanChoices
from planner.services.plans.standing import Standing, read_standing
from planner.services.plant.reads import require_plant
from planner.services.running.watching import OutdatedError
from planner.store.plans import StoredPlan, planned_from
from planner.store.plants import fingerprint_of


@dataclass(frozen=True)
class Outset:
    """When `patient`, a solve goes on although its input changes, and its plan is stored as stale."""

    day: date
    choices: PlanChoices
    plant: Plant
    standing: Standing
    fingerprint: str
    patient: bool

    @property
    def current(self) -> StoredPlan | None:
        return self.standing.current(self.fingerprint)

    @property
    def to_solve(self) -> bool:
        return not self.current or (self.choices.again and not self.current.revision.optimal)

    @property
    def moment(self) -> datetime | None:
        return self.standing.moment_to_better(self.current) if self.current else self.standing.moment

    def guard(self, connection: Connection) -> None:
        """Raises if someone else has planned or published the date since, or its input has changed."""
        found = planned_from(connection, self.day)
        numbers = found[1:] if found and found.date == self.day else (None, None)
        if numbers != self.standing.numbers:
            raise OutdatedError
        if fingerprint_of(connection, self.day) != self.fingerprint:
            # A code that has been renamed or forgotten must not come back with a plan.
            present = require_plant(connection, ()).plant
            gone = any(
                getattr(self.plant, codes).keys() - getattr(present, codes).keys()
                for codes in ("operator_by_code", "cell_by_code", "product_by_code")
            )
            if gone or not self.patient:
                raise OutdatedError


def read_outset(connection: Connection, day: date, choices: PlanChoices, patient: bool = False) -> Outset:
    standing, plant = (
        read_standing(connection, day, choices.replan_from),
        require_plant(connection, [day]).plant,
    )
    return Outset(day, choices, plant, standing, fingerprint_of(connection, day), patient)
