"""Planning, jobs and webhooks."""

API = {
    "planner": {*("plans.post_plans", "plans.publish_plan")},
    "admin": {
        *("events.add_webhook", "events.get_webhook", "events.list_deliveries"),
        *("events.list_webhooks", "events.remove_webhook", "events.retry_webhook"),
    },
}
