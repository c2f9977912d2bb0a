"""Compiling an inner loop with numba, which takes a while to load."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., object])


def compiled(function: _Function) -> _Function:
    # No such loop allocates, so counting references to the arrays (`_nrt`) would only cost time.
    options: dict[str, Any] = {"nogil": True, "_nrt": False}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # Neither the install folder nor the user's cache folder can be written.
        return cast(_Function, numba.njit(**options)(function))
