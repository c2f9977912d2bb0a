"""Orders, promising and replaying."""

API = {"viewer": {"orders.post_promise"}, "planner": {"orders.post_replay"}}
