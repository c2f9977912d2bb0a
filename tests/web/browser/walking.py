"""A walk over every page. A new route is visited by itself, and fails if it gives no page to look at."""

from urllib.parse import parse_qs, urlsplit

from planner.domain.counts import Actual
from planner.jobs.runner import run_pending
from planner.services.counts.recording import record_counts
from planner.services.settings import Settings
from tests.small_plant import MONDAY
from tests.web.test_escaping import guessed, view_of, views

DOWNLOADS = {"board.files.template", "board.files.export"}
REDIRECTS = {f"board.sign_in.{view}" for view in ("with_link", "to_provider", "from_provider")}
REDIRECTS |= {"board.start.home"}
LINKS = "links => links.filter(link => !link.hreflang).map(link => link.getAttribute('href'))"


class Walk:
    """`findings` has what `inspect` finds wrong with a page, by its address."""

    def __init__(self, app, page, inspect):
        self.app, self.page, self._inspect = app, page, inspect
        self.views, self.findings, self._kinds = set(), {}, set()

    def look(self):
        self.views.add(view_of(self.app, self.page.url))
        self._note_findings()

    def _note_findings(self):
        if found := self._inspect(self.page):
            self.findings.setdefault(self.page.url, []).extend(found)

    def visit(self, address):
        assert self.page.goto(address).ok, address
        self.look()

    def crawl(self, *waiting):
        """One page for each route and set of arguments that the links lead to."""
        waiting = list(waiting)
        while waiting:
            parts = urlsplit(address := waiting.pop(0))
            if not parts.path or parts.path.startswith("/api/"):
                continue
            view, arguments = view_of(self.app, address), parse_qs(parts.query).keys()
            kind = view, frozenset(arguments - {"date", "days", "revision"})
            if view not in DOWNLOADS | REDIRECTS and kind not in self._kinds:
                self._kinds.add(kind)
                self.visit(address.partition("#")[0])
                waiting += self.page.locator("a[href]").evaluate_all(LINKS)

    def lead_the_shift(self, cell, operator):
        """The states of the day's short pages that no link leads to: unfolded, answered, and asking."""
        page, day = self.page, f"/day/{MONDAY}"

        def look_unfolded():
            page.locator("details").evaluate_all("all => all.forEach(one => one.open = true)")
            self._note_findings()

        def send(button):
            with page.expect_navigation():
                page.locator(button).first.click()
            look_unfolded()

        for step, button in (
            (f"person?operator={operator}", "button[value=now]"),
            (f"person?operator={operator}", "form[action$='/back'] button"),
            (f"down?cell={cell}", "button[value=now]"),
        ):
            page.goto(f"{day}/{step}")
            look_unfolded()
            send(button)
        page.locator("form[action$='/pins'] [name=cell]").last.select_option(cell)
        page.locator("form[action$='/pins'] [name=operators]").fill("0")
        send("form[action$='/pins']:has([name=operators]) button")
        runtime = self.app.extensions["planner"]
        run_pending(runtime.db, Settings(time_limit_s=1))
        page.goto(day)
        look_unfolded()

        record_counts(runtime.db, "test", [Actual(MONDAY, cell, 90_000, time=8 * 60 + 30)])
        page.goto(f"{day}/counts?cell={cell}")
        page.locator("input[type=number][name=made]").fill("80000")
        send("form[action$='/actuals'] button.primary")
        assert page.locator("button[name=confirmed]").count() == page.locator("#doubted").count() == 1

    def visit_the_rest(self, cell):
        """The routes that no link has led to."""
        pages = [rule for rule in views(self.app, "GET") if rule.endpoint not in DOWNLOADS | REDIRECTS]
        for rule in pages:
            if rule.endpoint not in self.views:
                self.visit(guessed(rule, code=cell, cell=cell, date=MONDAY))
        assert self.views == {rule.endpoint for rule in pages}
