"""Laying out a horizon's tables while its later dates are planned: that takes as long as an easy solve."""

import sys
from contextlib import redirect_stdout
from io import StringIO

from planner.cli.plan_tables import print_plan
from planner.cli.terminal import console
from planner.domain.revision import Revision
from planner.store.plans import StoredPlan


class _Page(StringIO):
    """It gets the colours and characters that the real output would."""

    def __init__(self) -> None:
        super().__init__()
        self._real = sys.stdout

    def isatty(self) -> bool:
        return self._real.isatty()

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return self._real.encoding


class Pages:
    def __init__(self) -> None:
        self._texts: dict[Revision, str] = {}

    def lay_out(self, stored: StoredPlan) -> None:
        # An old Windows console is coloured by calls, which text cannot hold.
        if not console().legacy_windows:
            with redirect_stdout(_Page()) as page:
                print_plan(stored)
            self._texts[stored.revision] = page.getvalue()

    def print(self, stored: StoredPlan) -> None:
        if text := self._texts.get(stored.revision):
            sys.stdout.write(text)
        else:
            print_plan(stored)
