"""Who may do what."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

Role = Literal["viewer", "planner", "admin"]
ROLES: tuple[Role, ...] = ("viewer", "planner", "admin")
"""Each role may do all that the ones before it may."""


@dataclass(frozen=True)
class Token:
    """What is known of a token. Its secret is not: only a hash of it is stored."""

    id: int
    name: str
    role: Role
    created_at: datetime
    revoked_at: datetime | None

    def allows(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)
