"""Where users and their files may have spelt a person's name. What cannot be rewritten has to go."""

import re

from sqlalchemy import Connection, select

from planner.store.idempotency import forget_answers
from planner.store.identity.aliases import forget_aliases
from planner.store.identity.recoding import RENAMED, Recoding
from planner.store.identity.references import each_text
from planner.store.mappings import all_mappings, delete_mapping
from planner.store.tables.access import changes, day_links, tokens
from planner.store.tables.columns import now
from planner.store.tables.operations import job_files, jobs
from planner.wording import as_facts, say

# Text that may spell a name in other letters than its own: packed, wide, or escaped as in JSON, XML or mail.
_OPAQUE = re.compile(r"[\x00-\x08\ufffd]|\\u[0-9a-f]{4}|&#|=[0-9a-f]{2}|base64")


def drop_traces(connection: Connection, recoding: Recoding) -> int:
    """Returns the number of waiting imports that lose their files, and fail."""
    forget_aliases(connection, recoding.old)
    # The answers are sealed with their callers' tokens, so nobody can tell which name the person.
    forget_answers(connection)
    _end_access(connection, recoding)
    for saved in all_mappings(connection):
        if recoding.in_file_name(saved.name) != saved.name:
            delete_mapping(connection, saved.name)
    _sweep_log(connection, recoding)
    _sweep_jobs(connection, recoding)
    return _drop_uploads(connection, recoding)


def _sweep_log(connection: Connection, recoding: Recoding) -> None:
    """An import's action has the names of its files, and a plain detail is what a user typed."""
    for action in connection.scalars(
        select(changes.c.action).where(changes.c.action.startswith("import ")).distinct()
    ).all():
        if (names := recoding.in_file_name(own := action.removeprefix("import "))) != own:
            connection.execute(changes.update().filter_by(action=action).values(action=f"import {names}"))
    typed = select(changes.c.id, changes.c.detail).where(
        changes.c.detail != "", changes.c.action.not_in(("plan", "publish"))
    )
    for entry in connection.execute(typed).all():
        if (detail := RENAMED.join(map(recoding.swept, entry.detail.split(RENAMED)))) != entry.detail:
            connection.execute(changes.update().filter_by(id=entry.id).values(detail=detail))


def _sweep_jobs(connection: Connection, recoding: Recoding) -> None:
    """A refused file is quoted in its errors, and may spell a name in any way at all, so they all go."""
    gone = as_facts(
        [
            {
                "field": "",
                "detail": say("the cause was deleted, since it may name someone who has been anonymised"),
            }
        ]
    )
    refused = jobs.update().where(jobs.c.kind == "import", jobs.c.state == "failed", ~jobs.c.cancelled)
    connection.execute(refused.values(errors=gone))
    for name in connection.scalars(select(job_files.c.name).distinct()).all():
        connection.execute(job_files.update().filter_by(name=name).values(name=recoding.in_file_name(name)))
    for job in connection.execute(
        select(jobs.c.id, jobs.c.kind, jobs.c.progress, jobs.c.result, jobs.c.errors).where(
            jobs.c.run.is_(None)
        )
    ).all():
        new = {
            "progress": each_text(job.progress, recoding.in_file_name),
            "errors": each_text(job.errors, recoding.swept),
        }
        if job.result and job.kind == "import":
            new["result"] = job.result | {"tables": each_text(job.result["tables"], recoding.in_file_name)}
        elif job.result and job.kind == "plan":
            acts = (
                own | {k: v and recoding.swept(v) for k, v in own.items() if k.endswith("_by")}
                for own in job.result["plans"]
            )
            new["result"] = job.result | {"plans": list(acts)}
        if any(value != getattr(job, name) for name, value in new.items()):
            connection.execute(jobs.update().filter_by(id=job.id).values(new))


def _end_access(connection: Connection, recoding: Recoding) -> None:
    """The link to the person's own day, and the sign-ins that bear their name."""
    connection.execute(day_links.delete().filter_by(operator=recoding.old))
    for token in connection.execute(select(tokens).where(tokens.c.subject.is_not(None))).all():
        if any(recoding.swept(text) != text for text in (token.name, token.subject)):
            ended = {"subject": None, "revoked_at": token.revoked_at or now()}
            connection.execute(tokens.update().filter_by(id=token.id).values(ended))


def _drop_uploads(connection: Connection, recoding: Recoding) -> int:
    """A job keeps its files only if all are plain text that holds no word of the person's."""
    words = {
        word for term in (recoding.old, *recoding.aliases) for word in re.findall(r"\w+", term.casefold())
    }
    doomed = set()
    for job_id, position in connection.execute(select(job_files.c.job_id, job_files.c.position)).all():
        content = select(job_files.c.content).filter_by(job_id=job_id, position=position)
        text = connection.execute(content).scalar_one().decode(errors="replace").casefold()
        if _OPAQUE.search(text) or not words or not words.isdisjoint(re.findall(r"\w+", text)):
            doomed.add(job_id)
    connection.execute(job_files.delete().where(job_files.c.job_id.in_(doomed)))
    cause = say(
        "the files were deleted, since they may name someone who has been anonymised; send them again"
    )
    failed = {
        "state": "failed",
        "finished_at": now(),
        "errors": as_facts([{"field": "file", "detail": cause}]),
    }
    waiting = jobs.update().where(jobs.c.id.in_(doomed), jobs.c.finished_at.is_(None))
    return connection.execute(waiting.values(**failed, lease=None, lease_until=None, progress=None)).rowcount
