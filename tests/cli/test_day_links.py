from contextlib import closing

from planner.services.access.day_links import secrets_for
from planner.store.database import open_database


def test_one_link_or_all_are_revoked_and_never_all_by_omission(loaded):
    with closing(open_database()) as db:
        secrets_for(db, ["op1", "op2", "op3"])
    assert "--all" in loaded("token", "revoke-day-link", exits=2)
    assert "unknown operator 'op9'" in loaded("token", "revoke-day-link", "op9", exits=2)
    assert "revoked: 1" in loaded("token", "revoke-day-link", "op1")
    assert "revoked: 2" in loaded("token", "revoke-day-link", "--all")
