"""Codes and names in the change log. An entry's action says what its detail holds."""

import re

from sqlalchemy import Connection, select

from planner.store.identity.phrases import is_summary, reworded
from planner.store.identity.recoding import Recoding
from planner.store.tables.access import changes

RENAMED = " → "
# Their details hold dates, numbers and codes, and nothing that a user typed.
_OWN_WORDS = re.compile(r"plan|publish|count|\w+ (pin|counts|forecast|webhook|old data)")


def in_log(connection: Connection, recoding: Recoding, dry_run: bool) -> int:
    count = 0
    for row in connection.execute(select(changes.c.id, changes.c.action, changes.c.detail)).all():
        new = {"action": _action(row.action, recoding), "detail": _detail(row.action, row.detail, recoding)}
        if (new["action"], new["detail"]) != (row.action, row.detail):
            count += 1
            if not dry_run:
                connection.execute(changes.update().filter_by(id=row.id).values(new))
    return count


def _action(action: str, recoding: Recoding) -> str:
    verb, space, files = action.partition(" ")
    return verb + space + recoding.swept(files) if verb == "import" else action


def _detail(action: str, detail: str, recoding: Recoding) -> str:
    if action.startswith("rename ") and RENAMED in detail:
        # It goes on saying what was done then, until the person is forgotten.
        return RENAMED.join(map(recoding.swept, detail.split(RENAMED))) if "operator" in action else detail
    if action.endswith("day link") and recoding.kind == "operator":
        return recoding.swept(recoding.code(detail))
    if action == "delete forecast" and recoding.kind == "cell" and recoding.old not in recoding.others:
        return detail.replace(f" rows of {recoding.old}, ", f" rows of {recoding.new}, ")
    new = reworded(detail, recoding)
    return new if is_summary(new) or _OWN_WORDS.fullmatch(action) else recoding.swept(new)
