"""The headcount plan, which stores nothing."""

PAGES = {"viewer": {"headcount.work_out"}}
