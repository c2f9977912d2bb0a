"""Carrying the fingerprints of format 0001 over, so that an upgrade makes no plan stale."""

from datetime import date

from sqlalchemy import Connection, select

from planner.domain.pins import Pin
from planner.domain.plant import Plant
from planner.store.digests import digest_of
from planner.store.fingerprints import fingerprint_of, pins_on
from planner.store.forecasts import rows_on
from planner.store.plans import planned_fingerprints, replace_fingerprint
from planner.store.plants import load_plant
from planner.store.tables.plant import plant as head


def restamp(connection: Connection) -> None:
    """Only a fingerprint of the date's present input is replaced, so what was stale stays stale."""
    if (old := load_plant(connection)) is None:
        return
    digest = connection.scalar(select(head.c.digest))
    for day in planned_fingerprints(connection):
        was, now = _fingerprint_0001(connection, old.tables, digest, day), fingerprint_of(connection, day)
        replace_fingerprint(connection, day, was, now)


def _fingerprint_0001(connection: Connection, plant: Plant, digest: str | None, day: date) -> str:
    """Frozen, like the wording below: it must give what that release gave."""
    rows = rows_on(connection, day)
    products = (plant.product_by_code.get(row.item) for row in rows if row.kind == "product")
    return digest_of(
        [
            digest,
            [(shift.code, [(s.start, s.end) for s in shift.stretches]) for shift in plant.shifts_on(day)],
            sorted({away.operator for away in plant.absences if away.first <= day <= away.last}),
            sorted((row.kind, row.item, row.shift or "", row.quantity) for row in rows),
            {p.code: {use.cell: (use.per_unit, use.manual_ms) for use in p.cells} for p in products if p},
            sorted(map(_pin_0001, pins_on(connection, plant, day))),
        ]
    )


def _pin_0001(pin: Pin) -> str:
    if pin.kind == "assign":
        return f"{pin.operator} works in {pin.cell}" + " for part of the shift" * pin.part_shift
    if pin.kind == "headcount":
        when = f"shift {pin.shift}" if pin.shift else "each shift"
        return f"{pin.cell} has a crew of {pin.operators} in {when}"
    if pin.operator:
        return f"{pin.operator} does not work in {pin.cell}"
    return f"nobody transfers from {pin.from_cell} to {pin.cell}"
