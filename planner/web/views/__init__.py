"""The pages, a blueprint for each."""

from planner.web.views import (
    absences,
    access,
    cell_settings,
    cells,
    day,
    decisions,
    files,
    floor,
    horizon,
    jobs,
    relayout,
    sheets,
    sign_in,
    skills,
    start,
    times,
    what_if,
)

SECTIONS = [
    module.section
    for module in (
        *(sign_in, start, day, decisions, horizon, what_if, cells, times, cell_settings),
        *(relayout, sheets, skills, absences, floor, files, jobs, access),
    )
]
