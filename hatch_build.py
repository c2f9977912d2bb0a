"""Compiles each language's catalogues into the wheel."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileCatalogues(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = TemporaryDirectory()
        # An editable install reads the checkout's .po files, so that it is never behind them.
        if version == "editable":
            return
        sys.path.insert(0, self.root)
        from planner.wording.languages import COMPILED, LOCALES, compiled, language_codes

        for code in language_codes()[1:]:
            built = Path(self.scratch.name, f"{code}.mo")
            built.write_bytes(compiled(LOCALES / code))
            build_data["force_include"][str(built)] = f"planner/wording/locales/{code}/{COMPILED}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
