"""Who holds a secret, which tokens there are, and who changed what."""

from planner.domain.access import Token
from planner.domain.errors import ConflictError, NotFoundError, unknown
from planner.services.queries import by_id, in_snapshot
from planner.store import tokens
from planner.store.changes import page_of_changes
from planner.store.database import Database
from planner.wording import say

require_token = by_id("token", tokens.find_token)
get_token = in_snapshot(require_token)
list_tokens = in_snapshot(tokens.page_of_tokens)
active_tokens = in_snapshot(tokens.active_tokens)
authenticate = in_snapshot(tokens.token_by_secret)
list_changes = in_snapshot(page_of_changes)


def token_named(db: Database, name_or_id: str) -> Token:
    active = active_tokens(db)
    found = [token for token in active if name_or_id in (token.name, str(token.id))]
    if not found:
        raise NotFoundError.at("token", unknown("token", name_or_id, (token.name for token in active)))
    if len(found) > 1:
        ids = ", ".join(str(token.id) for token in found)
        raise ConflictError.at(
            "token",
            say("{name!r} fits several tokens; give one of the ids {ids}", name=name_or_id, ids=ids),
        )
    return found[0]


def session_token(db: Database, secret: str) -> Token | None:
    with db.read() as connection:
        return tokens.token_by_pass(connection, "session", secret)
