"""Least staffing, routes and transfers for production cells.

The public names are those of `planner.library`. They are loaded on first use, so that a command which needs
no solver starts without one.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

if TYPE_CHECKING:
    from planner.library import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        # `from planner import cli` asks here first, and must not load the library for it.
        if name == "__all__" or not (name.startswith("_") or find_spec(f"{__name__}.{name}")):
            library = import_module("planner.library")
            if name == "__all__" or name in library.__all__:
                return getattr(library, name)
        raise AttributeError(f"module 'planner' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
