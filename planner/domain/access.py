"""Who may do what."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

Role = Literal["display", "viewer", "planner", "admin"]
ROLES: tuple[Role, ...] = ("display", "viewer", "planner", "admin")
"""Each role may do all that the ones before it may."""


@dataclass(frozen=True)
class Token:
    """What is known of a token. Its secret is not: only a hash of it is stored."""

    id: int
    name: str
    role: Role
    created_at: datetime
    revoked_at: datetime | None
    subject: str | None = None
    """Who it stands for at the provider of single sign-on. Nobody has the secret of such a token."""

    @property
    def signed_on(self) -> bool:
        return self.subject is not None

    def allows(self, role: Role) -> bool:
        return includes(self.role, role)


@dataclass(frozen=True)
class Identity:
    """Someone whom the provider of single sign-on vouches for."""

    subject: str
    name: str
    role: Role


def includes(held: Role, needed: Role) -> bool:
    return ROLES.index(held) >= ROLES.index(needed)
