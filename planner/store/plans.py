"""Stored plans.

Each is a whole JSON document that never changes, with facts for sentences and ids for codes.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass, fields
from datetime import date, datetime
from functools import cached_property, lru_cache
from typing import Any, Literal, NamedTuple

from sqlalchemy import Connection, Row, Select, bindparam, case, func, select

from planner.domain.calendar import Stretch, WorkedShift
from planner.domain.levelling import under_a_levelling_gap, with_levelling_gap
from planner.domain.plan import Plan
from planner.domain.revision import Revision
from planner.domain.week import Listed, Roster
from planner.schemas.plan import PlanSchema
from planner.schemas.revision import RevisionSchema
from planner.store.codes import pack, unpack
from planner.store.paging import Page, Window
from planner.store.tables.columns import now
from planner.store.tables.planning import planned_dates, plans, publications
from planner.store.tables.plant import plant as head
from planner.wording import as_facts, from_facts

Which = int | Literal["latest", "published"]

_REVISIONS = select(
    *(column for column in plans.c if column.name not in ("document", "roster")),
    publications.c.published_at,
    publications.c.published_by,
    (plans.c.fingerprint != planned_dates.c.fingerprint).label("stale"),
    case(
        (plans.c.revision == planned_dates.c.published, "published"),
        (publications.c.revision.is_not(None), "superseded"),
        else_="draft",
    ).label("state"),
).select_from(plans.outerjoin(publications).join(planned_dates, planned_dates.c.date == plans.c.date))

_ONE = {
    name: _REVISIONS.add_columns(
        plans.c.document, select(head.c.digest).scalar_subquery().label("stamp")
    ).where(plans.c.date == bindparam("day"), plans.c.revision == wanted)
    for name, wanted in (
        ("latest", planned_dates.c.latest),
        ("published", planned_dates.c.published),
        ("number", bindparam("number")),
    )
}

_HEADER = RevisionSchema(exclude=("date", "operators", "shortfall", "optimal"))


@dataclass(frozen=True)
class StoredPlan:
    """With a `levelling_gap`, other targets may leave less short, so the plan is not shown as proven.

    `input_digest` is its fingerprint without targets and counts.
    """

    revision: Revision
    document: str
    levelling_gap: bool = False
    input_digest: str | None = None

    @cached_property
    def plan(self) -> Plan:
        return with_levelling_gap(self.as_solved) if self.levelling_gap else self.as_solved

    @property
    def as_solved(self) -> Plan:
        return _parsed(self.document)

    @property
    def solver_died(self) -> bool:
        """Few plans are parsed for this."""
        return "solver_died" in self.document and self.as_solved.solver_died

    def as_json(self) -> str:
        """The plan with its revision's fields, joined as text: an MES that polls it costs no parsing."""
        return (
            f"{json.dumps(_HEADER.dump(self.revision))[:-1]}, {_shown(self.document, self.levelling_gap)[1:]}"
        )


@lru_cache(maxsize=32)
def _parsed(document: str) -> Plan:
    plan: Plan = PlanSchema().load(json.loads(document, object_hook=from_facts))
    return plan


@lru_cache(maxsize=32)
def _shown(document: str, levelling_gap: bool) -> str:
    plan = json.loads(document, object_hook=from_facts)
    if levelling_gap:
        plan |= {
            "optimal": False,
            "people_proven": False,
            "warnings": under_a_levelling_gap(plan["warnings"]),
        }
    return json.dumps(plan, separators=(",", ":"))


def find_plan(connection: Connection, day: date, which: Which = "latest") -> StoredPlan | None:
    query = _ONE["number" if isinstance(which, int) else which]
    row = connection.execute(query, {"day": day, "number": which}).first()
    return (
        StoredPlan(
            _revision(row), unpack(connection, row.document, row.stamp), row.levelling_gap, row.input_digest
        )
        if row
        else None
    )


def plans_leading_to(connection: Connection, last: StoredPlan) -> list[StoredPlan]:
    """Each was published when the next was replanned from it, beginning with a plan of the whole day."""
    found = [last]
    while found[0].as_solved.replanned_from and (number := found[0].revision.baseline):
        if (earlier := find_plan(connection, last.revision.date, number)) is None:
            break
        found.insert(0, earlier)
    return found


def insert_plan(
    connection: Connection,
    plan: Plan,
    roster: Roster,
    actor: str,
    fingerprint: str,
    baseline: int | None,
    input_digest: str | None = None,
) -> int:
    """Add the date's next revision, and return its number."""
    latest = connection.scalar(select(func.max(plans.c.revision)).where(plans.c.date == plan.date)) or 0
    connection.execute(
        plans.insert().values(
            date=plan.date,
            revision=latest + 1,
            created_at=now(),
            created_by=actor,
            fingerprint=fingerprint,
            baseline=baseline,
            input_digest=input_digest,
            operators=plan.operators,
            shortfall=plan.shortfall,
            optimal=plan.optimal,
            document=pack(connection, as_facts(PlanSchema().dump(plan))),
            roster=pack(connection, dump_roster(roster)),
        )
    )
    if latest:
        _update_date(connection, plan.date, latest=latest + 1)
    else:
        connection.execute(planned_dates.insert().values(date=plan.date, latest=1, fingerprint=fingerprint))
    return latest + 1


def set_published(connection: Connection, day: date, revision: int, actor: str) -> None:
    connection.execute(publications.delete().filter_by(date=day, revision=revision))
    connection.execute(
        publications.insert().values(date=day, revision=revision, published_at=now(), published_by=actor)
    )
    _update_date(connection, day, published=revision)


def set_fingerprint(connection: Connection, day: date, fingerprint: str) -> None:
    _update_date(connection, day, fingerprint=fingerprint, recoded=False)


def set_recoded(connection: Connection, last: date) -> None:
    connection.execute(planned_dates.update().where(planned_dates.c.date <= last).values(recoded=True))


def recoded_dates(connection: Connection, first: date, last: date) -> dict[date, str]:
    """With their fingerprints."""
    query = select(planned_dates.c.date, planned_dates.c.fingerprint).where(planned_dates.c.recoded)
    return dict(connection.execute(query.where(planned_dates.c.date.between(first, last))).all())


def planned_fingerprints(
    connection: Connection, first: date = date.min, last: date = date.max
) -> dict[date, str]:
    """For each date that has a plan, the fingerprint of its input when that was last looked at."""
    query = select(planned_dates).where(planned_dates.c.date.between(first, last))
    return {row.date: row.fingerprint for row in connection.execute(query.order_by(planned_dates.c.date))}


def replace_fingerprint(connection: Connection, day: date, old: str, new: str) -> None:
    """For an input that is the same under another fingerprint. The two swap, so what was stale stays so."""
    for table in (plans, planned_dates):
        swapped = case({old: new, new: old}, value=table.c.fingerprint)
        either = table.update().where(table.c.date == day, table.c.fingerprint.in_([old, new]))
        connection.execute(either.values(fingerprint=swapped))


class PlannedDate(NamedTuple):
    date: date
    latest: int
    published: int | None


def planned_from(connection: Connection, first: date) -> PlannedDate | None:
    """The first planned date from this one on."""
    query = select(planned_dates).where(planned_dates.c.date >= first).order_by(planned_dates.c.date)
    row = connection.execute(query.limit(1)).first()
    return PlannedDate(row.date, row.latest, row.published) if row else None


def revision_before(connection: Connection, day: date, revision: int) -> int:
    """The nearest earlier one that is still kept, or else the same."""
    query = select(func.max(plans.c.revision)).where(plans.c.date == day, plans.c.revision < revision)
    return connection.scalar(query) or revision


def published_revisions(connection: Connection, first: date, last: date) -> list[Revision]:
    query = _REVISIONS.where(plans.c.revision == planned_dates.c.published, plans.c.date.between(first, last))
    return list(map(_revision, connection.execute(query)))


def publications_of(connection: Connection, day: date) -> list[Revision]:
    """The revisions that have been published, in the order in which they last were."""
    query = _REVISIONS.where(plans.c.date == day, publications.c.revision.is_not(None))
    return list(
        map(_revision, connection.execute(query.order_by(publications.c.published_at, plans.c.revision)))
    )


def page_of_revisions(connection: Connection, day: date, window: Window) -> Page[Revision]:
    query = _REVISIONS.where(plans.c.date == day).order_by(plans.c.revision.desc())
    return window.of_query(connection, query, _revision)


def page_of_dates(connection: Connection, first: date, last: date, window: Window) -> Page[Revision]:
    """The latest revision of each planned date."""
    return window.of_query(connection, _latest().where(plans.c.date.between(first, last)), _revision)


def stale_dates(connection: Connection, first: date) -> list[date]:
    """The dates whose latest revision was made from other input than today's."""
    query = _latest().where(plans.c.date >= first, plans.c.fingerprint != planned_dates.c.fingerprint)
    return [row.date for row in connection.execute(query)]


def _latest() -> Select[*tuple[Any, ...]]:
    return _REVISIONS.where(plans.c.revision == planned_dates.c.latest).order_by(plans.c.date)


def _update_date(connection: Connection, day: date, **values: Any) -> None:
    connection.execute(planned_dates.update().where(planned_dates.c.date == day).values(**values))


def _revision(row: Row[*tuple[Any, ...]]) -> Revision:
    columns = {**row._mapping, "optimal": row.optimal and not row.levelling_gap}
    return Revision(**{field.name: columns[field.name] for field in fields(Revision)})


def withdraw_drafts(connection: Connection, day: date) -> None:
    """The published revision is the date's latest again. The drafts stay in its list of revisions."""
    dated = planned_dates.update().where(planned_dates.c.date == day)
    connection.execute(dated.values(latest=planned_dates.c.published))


def set_levelling_gap(connection: Connection, day: date, gap: bool) -> None:
    """Of the revisions that were made from the date's present input."""
    present = select(planned_dates.c.fingerprint).where(planned_dates.c.date == day).scalar_subquery()
    own = plans.update().where(
        plans.c.date == day, plans.c.fingerprint == present, plans.c.levelling_gap != gap
    )
    connection.execute(own.values(levelling_gap=gap))


def dump_roster(roster: Roster) -> dict[str, Any]:
    def times(stretches: Iterable[Stretch | WorkedShift]) -> list[tuple[str, str]]:
        return [(one.start.isoformat(), one.end.isoformat()) for one in stretches]

    return {
        "people": [one._asdict() | {"away": times(one.away)} for one in roster.people],
        "shifts": [(shift.code, times([shift, *shift.stretches])) for shift in roster.shifts],
    }


def find_roster(connection: Connection, revision: Revision) -> Roster | None:
    """None for a revision of an earlier release that had been replaced before the upgrade."""

    def times(pairs: Iterable[Iterable[str]]) -> tuple[Stretch, ...]:
        return tuple(Stretch(*map(datetime.fromisoformat, pair)) for pair in pairs)

    text = connection.scalar(select(plans.c.roster).filter_by(date=revision.date, revision=revision.revision))
    if text is None:
        return None
    stored = json.loads(unpack(connection, text))
    shifts = ((code, times(pairs)) for code, pairs in stored["shifts"])
    return Roster(
        [Listed(**one | {"away": times(one["away"])}) for one in stored["people"]],
        [WorkedShift(code, own[0].start, own[0].end, own[1:]) for code, own in shifts],
    )
