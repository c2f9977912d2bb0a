"""The reference data, which lives outside the repository."""

import json
import os
from decimal import Decimal
from pathlib import Path

import pytest

from planner.domain.update import apply_updates
from planner.schemas.base import load
from planner.schemas.plant import PlantSchema

REFERENCE = Path(__file__).resolve().parents[2] / "shared" / "reference"


def reference(*parts):
    """A path in the reference data. Without the data a test is skipped, or fails under CI."""
    if not REFERENCE.is_dir():
        why = "the reference data is not at ../shared/reference"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(why)
    return REFERENCE.joinpath(*parts)


def reference_plant(name):
    document = json.loads(reference("plants", name, "plant.json").read_text(), parse_float=Decimal)
    return apply_updates(None, load(PlantSchema(), document))
