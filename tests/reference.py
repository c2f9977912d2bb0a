"""The reference data, which lives outside the repository."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from planner.domain.update import apply_updates
from planner.schemas.base import load
from planner.schemas.plant import PlantSchema

REFERENCE = Path(__file__).resolve().parents[2] / "shared" / "reference"


def reference(*parts):
    """A path in the reference data. Without it a test is skipped, under CI too."""
    path = REFERENCE.joinpath(*parts)
    if not path.exists():
        pytest.skip(f"no reference data at ../shared/reference/{parts[0]}; see docs/development.md")
    return path


def reference_plant(name, folder="plants"):
    document = json.loads(reference(folder, name, "plant.json").read_text(), parse_float=Decimal)
    return apply_updates(None, load(PlantSchema(), document))
