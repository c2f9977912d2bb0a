"""Stored plans. Each is a whole JSON document, with facts for sentences. Only its codes ever change."""

import json
from dataclasses import dataclass, fields
from datetime import date
from functools import cached_property, lru_cache
from typing import Any, Literal, NamedTuple

from sqlalchemy import Connection, Row, Select, bindparam, case, func, select

from planner.domain.plan import Plan
from planner.domain.revision import Revision
from planner.schemas.plan import PlanSchema
from planner.schemas.revision import RevisionSchema
from planner.store.horizon.openings import forget_openings_after
from planner.store.paging import Page, Window
from planner.store.tables.columns import now
from planner.store.tables.planning import planned_dates, plans, publications
from planner.wording import as_facts, from_facts

Which = int | Literal["latest", "published"]

_REVISIONS = select(
    *(column for column in plans.c if column.name != "document"),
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
    name: _REVISIONS.add_columns(plans.c.document).where(
        plans.c.date == bindparam("day"), plans.c.revision == wanted
    )
    for name, wanted in (
        ("latest", planned_dates.c.latest),
        ("published", planned_dates.c.published),
        ("number", bindparam("number")),
    )
}

_HEADER = RevisionSchema(exclude=("date", "operators", "shortfall", "optimal"))


@dataclass(frozen=True)
class StoredPlan:
    revision: Revision
    document: str

    @cached_property
    def plan(self) -> Plan:
        return _parsed(self.document)

    def as_json(self) -> str:
        """The plan with its revision's fields, joined as text: an MES that polls it costs no parsing."""
        return f"{json.dumps(_HEADER.dump(self.revision))[:-1]}, {_shown(self.document)[1:]}"


@lru_cache(maxsize=32)
def _parsed(document: str) -> Plan:
    plan: Plan = PlanSchema().load(json.loads(document, object_hook=from_facts))
    return plan


@lru_cache(maxsize=32)
def _shown(document: str) -> str:
    return json.dumps(json.loads(document, object_hook=from_facts), separators=(",", ":"))


def find_plan(connection: Connection, day: date, which: Which = "latest") -> StoredPlan | None:
    query = _ONE["number" if isinstance(which, int) else which]
    row = connection.execute(query, {"day": day, "number": which}).first()
    return StoredPlan(_revision(row), row.document) if row else None


def insert_plan(
    connection: Connection, plan: Plan, actor: str, fingerprint: str, baseline: int | None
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
            operators=plan.operators,
            shortfall=plan.shortfall,
            optimal=plan.optimal,
            document=json.dumps(as_facts(PlanSchema().dump(plan)), separators=(",", ":"), allow_nan=False),
        )
    )
    forget_openings_after(connection, plan.date)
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
    forget_openings_after(connection, day)


def set_fingerprint(connection: Connection, day: date, fingerprint: str) -> None:
    _update_date(connection, day, fingerprint=fingerprint)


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
    columns = row._mapping
    return Revision(**{field.name: columns[field.name] for field in fields(Revision)})
