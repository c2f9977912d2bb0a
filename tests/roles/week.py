"""The week, the remedies, and publishing a range."""

PAGES = {"planner": {"week.plan", "week.publish", "week.save"}}
API = {"planner": {"publications.publish_range"}}
