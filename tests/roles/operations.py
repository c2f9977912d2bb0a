"""Planning, jobs and webhooks."""

PAGES = {"planner": {"jobs.cancel"}}
API = {
    "planner": {*("plans.post_plans", "plans.publish_plan", "jobs.cancel_job")},
    "admin": {
        *("events.add_webhook", "events.get_webhook", "events.list_deliveries"),
        *("events.list_webhooks", "events.remove_webhook", "events.retry_webhook"),
    },
}
