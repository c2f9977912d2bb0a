"""Hashes that say whether two inputs are the same."""

import json
from decimal import Decimal
from hashlib import sha256
from typing import Any

from planner.domain.units import plain


def canonical(value: Any) -> str:
    return json.dumps(
        value, sort_keys=True, default=lambda part: plain(part) if isinstance(part, Decimal) else str(part)
    )


def digest_of(value: Any) -> str:
    return sha256(canonical(value).encode()).hexdigest()
