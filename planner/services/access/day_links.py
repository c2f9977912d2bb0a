"""An operator's link to their own day. It stays the same from card to card, until it is revoked."""

import re
import secrets
from collections.abc import Collection

from sqlalchemy import Connection

from planner.domain.errors import NotFoundError
from planner.domain.update import item_to_come
from planner.domain.working_days import date_at_work
from planner.store import day_links
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.plants import require_plant
from planner.store.tables.columns import now
from planner.wording import say

PATH = "/me/"
# A longer secret would make a QR code too fine for a creased card.
_BYTES = 16


def secrets_for(db: Database, operators: Collection[str]) -> dict[str, str]:
    """Of those who are still in the plant. A link is made when it is first asked for."""
    with db.read() as connection:
        found, lacking = _held(connection, operators)
    if lacking:
        with db.write() as connection:
            found, lacking = _held(connection, operators)
            day_links.insert_secrets(
                connection, new := {code: secrets.token_urlsafe(_BYTES) for code in lacking}
            )
        found |= new
    return found


def secret_for(db: Database, operator: str) -> str:
    with db.write() as connection:
        item_to_come(require_plant(connection, ()).plant, "operators", operator)
        return secrets_for(db, [operator])[operator]


def holder_of(db: Database, secret: str) -> str:
    """A leaver's link ends with their last shift."""
    with db.read() as connection:
        if re.fullmatch(r"[\w-]{1,64}", secret) and (
            code := day_links.operator_by_secret(connection, secret)
        ):
            plant = require_plant(connection, ()).plant
            person, day = plant.operator_by_code.get(code), date_at_work(plant, now())
            if code in plant.items_to_come("operators") and day <= ((person and person.last) or day):
                return code
    raise NotFoundError.at("", say("This link no longer works. Ask your supervisor for a new card."))


def revoke(db: Database, actor: str, operator: str | None) -> int:
    """One person's link, or with None everyone's. The next card has a new one. Returns how many ended."""
    with db.write() as connection:
        if operator is not None:
            item_to_come(require_plant(connection, ()).plant, "operators", operator)
        if ended := day_links.delete_secrets(connection, operator):
            action = "revoke day link" if operator else "revoke all day links"
            log_change(
                connection,
                actor,
                action,
                say("{operator}", operator=operator) if operator else say("{count:n} in all", count=ended),
            )
    return ended


def _held(connection: Connection, operators: Collection[str]) -> tuple[dict[str, str], set[str]]:
    wanted = require_plant(connection, ()).plant.items_to_come("operators").keys() & set(operators)
    stored = day_links.all_secrets(connection)
    return {code: stored[code] for code in wanted if code in stored}, wanted - stored.keys()
