"""The pages, a blueprint for each."""

from importlib import import_module
from pkgutil import iter_modules

SECTIONS = [import_module(f"{__name__}.{module.name}").section for module in iter_modules(__path__)]
