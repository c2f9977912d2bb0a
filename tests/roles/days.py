"""The pages of the day and the horizon."""

PAGES = {
    "viewer": {"what_if.ask", *("horizon.advise", "horizon.weigh", "horizon.try_methods")},
    "planner": {
        "counts.stock",
        "decisions.unpin",
        "horizon.save_demand",
        *("counts.made", "counts.no_stock", "counts.not_made"),
        *("decisions.absent", "decisions.pin", "decisions.plan"),
        *("decisions.present", "decisions.publish", "decisions.transfer"),
        *("hours.change", "hours.down", "hours.no_change"),
        *("hours.no_overtime", "hours.overtime", "hours.up"),
    },
}
