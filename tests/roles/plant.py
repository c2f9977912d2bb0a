"""The pages that change the plant."""

PAGES = {
    "planner": {
        *("absences.add", "absences.remove"),
        *("files.confirm", "files.map_columns", "files.remove_mapping"),
        *("files.reread", "files.upload"),
    },
    "admin": {"skills.save", *("relayout.apply", "relayout.propose"), *("times.save", "times.save_settings")},
}
