"""The sheet in which an exported workbook keeps the changes still to come.

Each has the JSON of a plant file's `changes`, over as many rows as a spreadsheet's cells need.
"""

import json
from collections.abc import Sequence
from itertools import groupby

from planner.domain.errors import InputError
from planner.domain.scheduled import ScheduledChange
from planner.files.grid import text_of
from planner.files.json_document import parse_json_text
from planner.files.parts.draft import Draft
from planner.files.tables.columns import dates
from planner.files.tables.table import Table
from planner.files.writing.sheets import Sheet
from planner.schemas.base import load
from planner.schemas.plant import ScheduledChangeSchema

_LONGEST = 30_000


def scheduled_sheet(changes: Sequence[ScheduledChange]) -> Sheet:
    rows = []
    for number, change in enumerate(changes, 1):
        text = json.dumps(ScheduledChangeSchema().dump(change)["changes"], separators=(",", ":"))
        # Reading a cell trims and folds its spaces.
        text = text.replace("  ", " \\u0020") if len(text) < _LONGEST // 6 else text.replace(" ", "\\u0020")
        rows += [
            (number, change.valid_from, text[at : at + _LONGEST]) for at in range(0, len(text), _LONGEST)
        ]
    return Sheet("Scheduled", ("scheduled change", "valid from", "changes"), rows, ("changes",))


def read_scheduled_changes(table: Table, draft: Draft) -> None:
    draft.complete("scheduled")
    rows = zip(
        range(len(table)), table.raw("number"), dates(table, "valid_from"), table.raw("changes"), strict=True
    )
    for (_, day), group in groupby(rows, key=lambda row: row[1:3]):
        own = list(group)
        try:
            changes = parse_json_text("".join(text_of(row[3]) for row in own))
            change = load(
                ScheduledChangeSchema(), {"valid_from": day and day.isoformat(), "changes": changes}
            )
        except InputError as error:
            table.fail(own[0][0], "changes", str(error.problems[0]))
            continue
        draft.parts["scheduled"].setdefault(change, change)
        draft.mention(("scheduled",), change)
