"""Speed, memory and quality, measured outside the tests."""

from pathlib import Path

REFERENCE = Path(__file__).resolve().parents[2] / "shared" / "reference"
