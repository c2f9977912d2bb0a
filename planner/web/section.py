"""The blueprint of some pages and their forms."""

from collections.abc import Callable

from flask import Blueprint

from planner.web.forms import View, or_show
from planner.web.guard import Access, needs


class Section(Blueprint):
    def form(self, rule: str, access: Access, show: View | None = None) -> Callable[[View], View]:
        """Add the view that a form posts to. `show` is the form's page, which tells of a refusal."""
        return lambda view: self.post(rule)(needs(access)(or_show(show)(view)))
