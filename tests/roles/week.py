"""The week, the remedies, and publishing a range."""

PAGES = {
    "planner": {"week.plan", "week.publish", "week.save", "remedies.overtime", "remedies.call_in"},
    "admin": {"remedies.train"},
}
API = {"planner": {"publications.publish_range"}}
