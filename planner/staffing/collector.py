"""Keeping Python's garbage collector out of the way while a plan is made."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_ALLOCATIONS = 100_000


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """A model is a great many small objects that all stay alive, and scanning them took a fifth of the time.

    Of several threads, the one that raised the threshold puts it back.
    """
    usual = gc.get_threshold()
    raising = 0 < usual[0] < _ALLOCATIONS
    if raising:
        gc.set_threshold(_ALLOCATIONS, *usual[1:])
    try:
        yield
    finally:
        if raising:
            gc.set_threshold(*usual)
