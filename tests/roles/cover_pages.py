"""The pages that cover a shortfall."""

PAGES = {"planner": {"cover.form", "cover.find", "cover.apply", "cover.undo"}}
