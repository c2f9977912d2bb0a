"""Tokens, browser sessions, and the record of who changed what. Their secrets are kept as hashes."""

from sqlalchemy import JSON, Column, ForeignKey, Integer, LargeBinary, Table, Text

from planner.store.tables.columns import Moment, metadata

tokens = Table(
    "tokens",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("role", Text, nullable=False),
    Column("digest", Text, nullable=False, unique=True),
    Column("created_at", Moment, nullable=False),
    Column("revoked_at", Moment),
    Column("subject", Text),
    sqlite_autoincrement=True,
)

# `kind` is "link" for a one-time sign-in link, and "session" for the cookie that a sign-in gives.
passes = Table(
    "passes",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("token_id", Integer, ForeignKey("tokens.id"), nullable=False),
    Column("expires_at", Moment, nullable=False),
)

# The one secret that is kept as it is, since every card of a person prints the same link.
day_links = Table(
    "day_links",
    metadata,
    Column("operator", Text, primary_key=True),
    Column("secret", Text, nullable=False, unique=True),
    Column("created_at", Moment, nullable=False),
)

changes = Table(
    "changes",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("at", Moment, nullable=False),
    Column("actor", Text, nullable=False),
    Column("action", Text, nullable=False),
    # An entry has either what a user typed, such as a token's name, or the facts of a sentence.
    Column("detail", Text, nullable=False),
    Column("facts", JSON(none_as_null=True)),
    sqlite_autoincrement=True,
)

idempotency_keys = Table(
    "idempotency_keys",
    metadata,
    Column("token_id", Integer, ForeignKey("tokens.id"), primary_key=True),
    Column("key", Text, primary_key=True),
    Column("request_digest", Text, nullable=False),
    Column("claim", Text, nullable=False),
    Column("claimed_at", Moment, nullable=False, index=True),
    Column("answer", LargeBinary),
)
