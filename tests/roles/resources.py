"""The plant, the demand and the counts in the API."""

API = {
    "viewer": {
        *("scenarios.post_outlook", "scenarios.post_what_if"),
        *("horizon.list_finished_dates", "plant.list_scheduled"),
    },
    "planner": {
        "plant.withdraw_scheduled",
        *("calendar.close_date", "calendar.delete_shift", "calendar.open_date"),
        *("calendar.put_calendar", "calendar.put_shift"),
        *("roster.delete_rota", "roster.put_operator", "roster.put_rota"),
        "cells.propose_relayout",
        "counts.post_stock_counts",
        *("counts.delete_actuals", "counts.delete_stock_counts", "counts.post_actuals"),
        *("daily.add_downtime", "daily.remove_downtime", "daily.remove_overtime"),
        *("daily.remove_shift_change", "daily.set_overtime", "daily.set_shift_change"),
        *("files.post_import", "files.remove_mapping"),
        *("forecasts.delete_forecast", "forecasts.post_forecast"),
        *("pins.add_pin", "pins.change_pin", "pins.swap", "pins.decide_transfer", "pins.remove_pin"),
        *("roster.add_absence", "roster.remove_absence"),
    },
    "admin": {
        "plant.put_plant",
        *("identity.anonymise_operator", "identity.rename_cell", "identity.rename_operator"),
        *("cells.delete_cell", "cells.put_cell", "cells.put_order"),
        *("products.delete_product", "products.put_product"),
        *("roster.add_neighbours", "roster.delete_operator", "roster.remove_neighbours"),
    },
}
