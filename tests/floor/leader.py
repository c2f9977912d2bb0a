"""A shift leader with a published Monday.

One person makes 30 an hour in cell A or B, and two make 60. The early shift has 7.5 hours, and the night 8.
"""

from planner.jobs.runner import run_pending
from planner.services.settings import Settings
from tests.history.site import MON, of_cell, operator
from tests.web.visitors import Page
from tests.week import EARLY, NIGHT

BOTH = {"A": "all", "B": "all"}


class Leader:
    def __init__(self, site):
        self.site, self.db, self.at, self.get = site, site.db, site.at, site.get

    def start(self, demand=(450, 0), days=(MON,), **parts):
        """Operators 1 and 2 work early in A, unless other `operators` are given."""
        self.site.start(**{"shifts": [EARLY], "operators": [operator(1), operator(2)]} | parts)
        for cell, quantity in zip("AB", demand, strict=True):
            self.site.demand(dict.fromkeys(days, quantity), cell=cell)
        self.site.plans(days[0], len(days), "--publish")
        self.browser = self.site.visitor("planner")

    def start_with_a_night(self, days):
        people = [operator(1), operator(2), operator(3, shift="night")]
        self.start((690, 0), days, shifts=[EARLY, NIGHT], operators=people)

    def open(self, path="", day=MON, **query):
        return self.browser.open(f"/day/{day}{path}", **query)

    def person(self, number, day=MON):
        return self.open("/person", day, operator=f"op{number}")

    def post(self, path, day=MON, **fields):
        """As a form that was left open, or an earlier release's, would."""
        data = fields | {"csrf": self.browser.csrf}
        return Page(
            self.browser, self.browser.client.post(f"/day/{day}{path}", data=data, follow_redirects=True)
        )

    def work(self):
        run_pending(self.db, Settings())

    def replan(self, day=MON):
        return self.site.plan(day, "--publish")

    def absences(self):
        return [
            (one["operator"], one["from"], one["to"], one.get("start"), one.get("end"))
            for one in self.get("absences")["items"]
        ]

    def send_counts(self, *counts, **more):
        rows = [{"date": str(MON), "cell": "A", "time": time, "made": made} | more for time, made in counts]
        return self.site.send("POST", "actuals", {"rows": rows})

    def counts(self):
        return [(one["time"], one["made"], one.get("doubt")) for one in self.get("actuals")["items"]]


def stints(plan, code="A"):
    """Each run as its times and its crew."""
    return [
        (run["start"][11:16], run["end"][11:16], *sorted(one["operator"] for one in run["routes"]))
        for run in of_cell(plan, code)["runs"]
    ]


def notice(page):
    return " ".join(one.text for one in page.all(look="notice"))


def part(page, name):
    return next(one for one in page.all() if one.attributes.get("id") == name)
