"""Files in and out: the upload with its preview, the template, and the exports."""

from dataclasses import replace

from flask import request
from werkzeug import Response

from planner.domain import limits
from planner.domain.errors import InputError
from planner.files.mappings import NOT_READ
from planner.files.options import ReadOptions
from planner.files.previews import Answer, answered
from planner.request_context import caller, db
from planner.schemas.base import load
from planner.schemas.reading import CHOICES, DESCRIPTIONS, ReadOptionsSchema
from planner.services.files import mappings
from planner.services.files.exports import EXPORT_FORMATS, EXPORTS, export_file, template_file
from planner.services.files.imports import ImportChoices
from planner.services.jobs import uploads
from planner.services.jobs.queue import get_job, list_jobs, waiting_files
from planner.services.plans.reads import has_plans
from planner.services.plant.reads import plant_if_any
from planner.store.jobs import Job
from planner.store.paging import Window
from planner.web.forms import choice, date_field, flag, required, text, uploaded, whole
from planner.web.language import page_language
from planner.web.links import ID, url
from planner.web.pages import download, go, page
from planner.web.scheduled import go_saved
from planner.web.section import Section
from planner.web.valid_from import valid_from
from planner.web.views import jobs
from planner.web.views.start import asked_date
from planner.wording import joined, say

section = Section("files", __name__, url_prefix="/data")
_RECENT_JOBS = 8


@section.get("")
def show() -> Response:
    plant, recent = plant_if_any(db(), ()), list_jobs(db(), None, Window(1, _RECENT_JOBS))
    return page(
        "data.html",
        plant=plant,
        day=plant and asked_date(plant),
        jobs=recent,
        mappings=mappings.list_mappings(db()),
    )


@section.form("", "planner", show)
def upload() -> Response:
    if not (sources := uploaded()):
        raise InputError.at("files", say("choose at least one file"))
    choices = ImportChoices(ReadOptions(replace_from=_replace_from()), valid_from=valid_from())
    return _to_job(uploads.preview_upload(db(), caller(), sources, choices))


def _replace_from() -> str | None:
    if not flag("replace_from"):
        return "today" if flag("from_today") else None
    if flag("from_today"):
        raise InputError.at("replace_from", say("give a date or tick today, but not both"))
    return date_field("replace_from").isoformat()


@section.form(f"/uploads/<{ID}:job_id>/reread", "planner", jobs.show)
def reread(job_id: int) -> Response:
    given = load(ReadOptionsSchema(), {name: request.form.get(name, "").strip() for name in DESCRIPTIONS})
    job, sources = waiting_files(db(), job_id)
    options = ReadOptions.from_mapping({**given, "by_headers": job.arguments["reading"].get("by_headers")})
    choices = ImportChoices(options, prune=flag("prune"), relayout=flag("relayout"), valid_from=valid_from())
    return _to_job(uploads.preview_upload(db(), caller(), sources, choices))


@section.form(f"/uploads/<{ID}:job_id>/map", "planner", jobs.show)
def map_columns(job_id: int) -> Response:
    job, sources = waiting_files(db(), job_id)
    answers = []
    for n, look in enumerate(uploads.looks_of(db(), job)):
        if text(f"headers-{n}") != look.signature:
            raise InputError.at("upload", say("its tables are no longer those that were shown: choose again"))
        fields = [text(f"field-{n}-{column.letter}") for column in look.columns]
        ticked = [request.form.getlist(f"tick-{n}-{column.letter}") for column in look.columns]
        answers.append((look, Answer(choice(f"table-{n}", (*CHOICES["table"], NOT_READ)), fields, ticked)))
    given = ImportChoices.from_arguments(job.arguments)
    options = answered(given.reading, answers)
    options = replace(options, mapping=None, save_mapping=text("save_as") or None)
    return _to_job(uploads.preview_upload(db(), caller(), sources, replace(given, reading=options)))


@section.form("/mappings/remove", "planner", show)
def remove_mapping() -> Response:
    mappings.remove_mapping(db(), caller().name, required("name"))
    return go(url("files.show"), say("The mapping is removed."))


@section.form(f"/uploads/<{ID}:job_id>/confirm", "planner", jobs.show)
def confirm(job_id: int) -> Response:
    try:
        done = uploads.confirm_upload(db(), caller(), job_id, yes=flag("yes"))
    except uploads.OutdatedPreviewError as outdated:
        job, sources = waiting_files(db(), job_id)
        again = uploads.preview_upload(db(), caller(), sources, ImportChoices.from_arguments(job.arguments))
        told = say("Nothing was stored. This is what importing them would change now.")
        return go(
            url("jobs.show", job_id=again.id), warnings=[joined(" ", (outdated.problems[0].cause, told))]
        )
    if isinstance(done, Job):
        return _to_job(done)
    then = url("files.show") if has_plans(db()) else url("start.steps")
    since = ImportChoices.from_arguments(get_job(db(), job_id).arguments).valid_from
    return go_saved(then, say("Imported.") if done.changes.changed else say("Nothing changed."), done, since)


@section.get("/template.xlsx")
def template() -> Response:
    file = template_file(page_language())
    return download("planner-template.xlsx", file.media_type, file.content)


@section.get("/export")
def export() -> Response:
    """With `check`, a file that has warnings shows them first."""
    file = export_file(
        db(),
        choice("what", list(EXPORTS)),
        choice("format", list(EXPORT_FORMATS), "xlsx"),
        date_field("date") if flag("date") else None,
        whole("days", 1, limits.DAYS_PER_REQUEST) or 1,
        choice("which", ("latest", "published"), "latest"),
        customer=text("customer") or None,
    )
    if file.warnings and flag("check"):
        return page("export.html", file=file)
    return download(file.name, file.media_type, file.content)


def _to_job(job: Job) -> Response:
    return go(url("jobs.show", job_id=job.id))
