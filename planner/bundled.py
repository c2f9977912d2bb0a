"""Where the folders that ship with the package are: inside a wheel, or beside the package in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

MIGRATIONS = _ROOT / "migrations"
EXAMPLE = _ROOT / "fixtures" / "example"
PAPER = _ROOT / "fixtures" / "paper"
