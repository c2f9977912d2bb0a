"""The order book."""

PAGES = {
    "viewer": {"promise.ask"},
    "planner": {
        *("orders.cancel", "orders.deliver", "orders.form"),
        *("orders.plan", "orders.save", "replay.start"),
    },
}
API = {"viewer": {"orders.post_promise"}, "planner": {"orders.post_replay"}}
