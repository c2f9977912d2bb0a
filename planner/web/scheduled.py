"""Scheduled changes as the pages tell them: in lists, and in the notice after a save."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from werkzeug import Response

from planner.domain.plant import CODED, DATED, Plant
from planner.domain.scheduled import FieldPath, ScheduledChange
from planner.request_context import db
from planner.services.plant.changes import Outcome
from planner.services.plant.differences import edits_in_words
from planner.services.plant.edits import scheduled_changes
from planner.services.plant.reads import master_data_on, still_ahead
from planner.web.links import url
from planner.web.pages import go
from planner.wording import joined, say


@dataclass(frozen=True)
class ScheduledValue:
    """One thing that a change alters."""

    change: ScheduledChange
    path: FieldPath
    place: str
    value: str

    @property
    def link(self) -> str | None:
        """To the form of what it alters, as on its date. What it removes has none by then."""
        part, day = self.path[0], self.change.valid_from
        if part not in CODED or self.change.edits[part][self.path[1]] is None:
            return None
        return url(f"entries.{part}", code=self.path[1][0], valid_from=day)


def scheduled_values(wanted: Callable[[FieldPath], bool] = bool) -> list[ScheduledValue]:
    """Soonest first."""
    return [
        ScheduledValue(change, path, *words)
        for change in scheduled_changes(db())
        if any(map(wanted, change.edits.paths()))
        for path, words in zip(change.edits.paths(), edits_in_words(change), strict=True)
        if wanted(path)
    ]


@dataclass(frozen=True)
class Mention:
    """What is scheduled for the subject of a form. `exists` tells whether a plant has that subject."""

    values: Sequence[ScheduledValue]
    exists: Callable[[Plant], bool]

    def opens_on(self, day: date | None) -> bool:
        return self.exists(master_data_on(db(), day))


def mention_for_cell(code: str, wanted: Callable[[FieldPath], bool]) -> Mention:
    return Mention(scheduled_values(wanted), lambda plant: code in plant.cell_by_code)


def go_saved(address: str, notice: str, outcome: Outcome, valid_from: date | None) -> Response:
    """Moves on, saying from when the change holds and what it warns of."""
    if valid_from and any(one.part not in (*DATED, "closed_dates") for one in outcome.changes.plant):
        ahead = still_ahead(outcome.plant, valid_from)
        since = say("The change holds from {day:date}.", day=ahead) if ahead else say("It holds at once.")
        notice = joined(" ", (notice, since))
    return go(address, notice, outcome.changes.warnings)
