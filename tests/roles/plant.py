"""The pages that change the plant."""

_CALENDAR = ("hours", "rotas", "closed_dates", "downtime", "overtime")
_MAKE_UP = ("cells", "stations", "products", "uses", "components", "neighbours", "skills")

PAGES = {
    "viewer": {"scheduled.index"},
    "planner": {
        *("absences.add", "absences.remove", "absences.weigh"),
        "scheduled.withdraw",
        "entries.costs",
        *("files.confirm", "files.map_columns", "files.remove_mapping"),
        *("files.reread", "files.upload"),
        *(f"entries.save_{name}" for name in (*_CALENDAR, "shifts", "operators", "settings")),
        *(f"entries.remove_{name}" for name in _CALENDAR),
    },
    "admin": {
        "skills.save",
        *("entries.save_working_time", "entries.save_costs"),
        *("relayout.apply", "relayout.propose"),
        *("times.save", "start.set_up", "entries.rename_cells", "entries.rename_operators"),
        *(f"entries.save_{name}" for name in _MAKE_UP),
        *(f"entries.remove_{name}" for name in (*_MAKE_UP, "shifts", "operators")),
    },
}
