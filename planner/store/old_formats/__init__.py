"""What an upgrade does after the last migration, since only today's code can read plants and plans."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any, cast

from sqlalchemy import Connection, select

from planner.domain.demand import Demand
from planner.domain.turns import LOOK_BACK
from planner.domain.week import Roster
from planner.store.codes import MARK, CodeKind, Ids, as_text, pack
from planner.store.horizon.summaries import outputs_in, summarise
from planner.store.old_formats.english import Wanted, in_items, is_summary, reworded
from planner.store.old_formats.fingerprints import restamp
from planner.store.plans import dump_roster, find_plan
from planner.store.plants import load_plant, note_rewritten, require_plant
from planner.store.tables import plant as t
from planner.store.tables.access import changes
from planner.store.tables.history import records
from planner.store.tables.operations import jobs
from planner.store.tables.planning import planned_dates, plans
from planner.wording.stored import with_words

# Plain text stood in these fields of the first release's plans, and of jobs.
_TOLD = {"text", "warnings", "cause", "field", "detail", "summary", "notes", "task"}


def convert(connection: Connection, found: str) -> None:
    """`found` is the format that the database had."""
    if found == "0001":
        restamp(connection)
    if found < "0013" and load_plant(connection, ()):
        _give_ids(connection)
        _keep_rosters(connection)
        _summarise(connection)
        note_rewritten(connection, as_change=False)


class _IdsInEnglish(Ids):
    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        for kind, table in (("cell", t.cells), ("operator", t.operators)):
            for code in connection.scalars(select(table.c.code)).all():
                self.code(cast(CodeKind, kind), code)

    def text(self, field: str, text: str) -> str:
        return self.in_english(text) if field in _TOLD else super().text(field, text)

    def walk(self, node: Any, field: str = "") -> Any:
        if field == "parts" and isinstance(node, dict) and "part" in node:
            find = partial(in_items, node["part"])
            return {
                key: own if key == "part" else [self.in_english(one, find) for one in own]
                for key, own in node.items()
            }
        if field == "summary" and isinstance(node, dict) and is_summary(english := with_words(node)):
            return self.in_english(english[:])
        return super().walk(node, field)

    def in_english(self, text: str, find: Callable[[str, Wanted], str] = reworded) -> str:
        text = text.replace(MARK, "")
        for kind, code in dict.fromkeys(
            (cast(CodeKind, kind), code) for kind, code, _ in list(self._ids) if code in text
        ):
            names = frozenset(name for _, own, name in self._ids if own == code and name)
            # An id is letters and digits, which another code must not be found in.
            if any(code in part for part in text.split(MARK)[::2]):
                text = find(text, Wanted(kind, code, self.code(kind, code), names, partial(self.code, kind)))
        return text


def _give_ids(connection: Connection) -> None:
    ids = _IdsInEnglish(connection)
    for day, revision in connection.execute(select(plans.c.date, plans.c.revision)).all():
        own = {"date": day, "revision": revision}
        plan = json.loads(connection.execute(select(plans.c.document).filter_by(**own)).scalar_one())
        # People and cells that have been removed get their ids first, so that the sentences find them.
        ids.walk(_without_sentences(plan))
        connection.execute(plans.update().filter_by(**own).values(document=as_text(ids.walk(plan))))
    for day, closing in connection.execute(select(records.c.date, records.c.closing)).all():
        connection.execute(
            records.update().filter_by(date=day).values(closing=as_text(ids.walk(json.loads(closing))))
        )
    for job in (
        connection.execute(select(jobs.c.id, jobs.c.progress, jobs.c.result, jobs.c.errors)).mappings().all()
    ):
        connection.execute(jobs.update().filter_by(id=job["id"]).values(ids.walk(dict(job))))
    for entry in connection.execute(
        select(changes).where(changes.c.action.not_in(("plan", "publish")))
    ).all():
        if (detail := _in_log(ids, entry.action, entry.detail)) != entry.detail:
            connection.execute(changes.update().filter_by(id=entry.id).values(detail=detail))


def _without_sentences(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _without_sentences(value) for key, value in node.items() if key not in _TOLD}
    return list(map(_without_sentences, node)) if isinstance(node, list) else node


def _in_log(ids: _IdsInEnglish, action: str, detail: str) -> str:
    if action == "revoke day link":
        return ids.code("operator", detail)
    if action == "delete forecast":
        return ids.in_english(
            detail,
            lambda text, one: (
                text.replace(f" of {one.old}, ", f" of {one.new}, ") if one.kind == "cell" else text
            ),
        )
    return detail if action.startswith("rename ") else ids.in_english(detail)


def _keep_rosters(connection: Connection) -> None:
    """The stored plant is all that is known of the one that a plan was made for."""
    for row in connection.execute(select(planned_dates)).all():
        roster = dump_roster(Roster.of(require_plant(connection, [row.date]).tables, row.date))
        own = plans.update().where(
            plans.c.date == row.date, plans.c.revision.in_([row.latest, row.published])
        )
        connection.execute(own.values(roster=pack(connection, roster)))


def _summarise(connection: Connection) -> None:
    """The first release's plans, as far back as turns are looked at. They keep no books."""
    since = require_plant(connection, ()).tables.today() - LOOK_BACK
    for row in connection.execute(select(planned_dates).where(planned_dates.c.date >= since)).all():
        revision = row.published or row.latest
        if not outputs_in(connection, row.date, revision) and (
            stored := find_plan(connection, row.date, revision)
        ):
            plant = require_plant(connection, [row.date]).tables
            summarise(connection, plant, stored.plan, revision, Demand(row.date, {}), {})
