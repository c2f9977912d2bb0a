"""Replace the time zone `localtime`, which only some machines know, by the zone that it stands for"""

from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import TZPATH, available_timezones

import sqlalchemy as sa
from alembic import op
from tzlocal import get_localzone_name

revision = "0005"
down_revision = "0004"

plant = sa.table("plant", sa.column("timezone"))
changes = sa.table("changes", sa.column("at", sa.DateTime()), *map(sa.column, ("actor", "action", "detail")))


def upgrade() -> None:
    if op.get_bind().scalar(sa.select(plant.c.timezone)) != "localtime":
        return
    zone, at = _machines_zone(), datetime.now(UTC).replace(tzinfo=None)
    op.execute(plant.update().values(timezone=zone))
    detail = f"localtime is now {zone}; correct it if the plant is in another zone"
    op.execute(changes.insert().values(at=at, actor="upgrade", action="name time zone", detail=detail))


def _machines_zone() -> str:
    """The zone whose rules `localtime` has here, by the name that the system gives it if that is one."""
    names = sorted(available_timezones() - {"localtime"})
    own = "UTC"
    with suppress(LookupError, OSError, ValueError):
        own = get_localzone_name()
    rules = _rules("localtime")
    same = [name for name in names if rules and _rules(name) == rules]
    return own if own in (same or names) else next(iter(same), "UTC")


def _rules(zone: str) -> bytes | None:
    return next((file.read_bytes() for folder in TZPATH if (file := Path(folder, zone)).is_file()), None)
