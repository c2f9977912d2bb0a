"""Covering a shortfall, by API."""

API = {"planner": {"cover.post_cover", "cover.apply_cover", "cover.list_covers", "cover.undo_cover"}}
