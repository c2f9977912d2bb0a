"""The pages, a blueprint for each."""

from importlib import import_module
from pkgutil import walk_packages

SECTIONS = [
    import_module(one.name).section for one in walk_packages(__path__, f"{__name__}.") if not one.ispkg
]
