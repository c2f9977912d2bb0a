"""The pages of the day and the horizon."""

PAGES = {
    "viewer": {"what_if.ask", *("horizon.advise", "horizon.weigh", "horizon.try_methods")},
    "planner": {
        "counts.stock",
        "undo.undo",
        "remedies.find",
        "horizon.save_demand",
        *("counts.show", "counts.made", "counts.no_stock", "counts.not_made"),
        *("decisions.plan", "decisions.publish"),
        *("away.who", "away.person", "away.absent", "away.back", "away.present"),
        *("down.show", "down.add", "down.end", "down.remove"),
        *("pins.add", "pins.change", "pins.remove", "pins.transfer", "pins.swap", "pins.route"),
        *("hours.change", "hours.no_change", "hours.no_overtime", "hours.overtime"),
    },
}
