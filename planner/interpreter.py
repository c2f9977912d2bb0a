"""The Python that runs the planner: starting a module in a process of its own, and its garbage collector."""

import gc
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_CTRL_C_ON_WINDOWS = 0xC000013A
_ALLOCATIONS = 100_000


def python() -> str:
    """Under uWSGI or mod_wsgi, `sys.executable` is the server and not Python."""
    if Path(sys.executable or "").name.lower().startswith(("python", "pypy")):
        return sys.executable
    versioned = f"bin/python{sys.version_info.major}.{sys.version_info.minor}"
    names = (versioned, "bin/python3", "Scripts/python.exe", "python.exe")
    for file in (Path(prefix, name) for prefix in (sys.prefix, sys.base_prefix) for name in names):
        if file.is_file():
            return str(file)
    raise RuntimeError(f"there is no Python program in {sys.prefix}")


def command(module: str) -> list[str]:
    return [python(), "-P", "-m", module]


def environment() -> dict[str, str]:
    """With it the process finds what this one can import."""
    return {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))}


def was_stopped(status: int | None, errors: bytes = b"") -> bool:
    """Whether it ended on Ctrl-C or a service manager's stop, which reach every process of a service."""
    signals = (getattr(signal, name, None) for name in ("SIGINT", "SIGTERM", "SIGHUP"))
    by_signal = status in (*(-number for number in signals if number), _CTRL_C_ON_WINDOWS)
    return by_signal or (bool(status) and errors.rstrip().endswith(b"KeyboardInterrupt"))


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """For models, plans and modules: many small objects stay alive, and scanning them takes much time.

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
