"""`Idempotency-Key` on a POST."""

import re
from collections.abc import Callable

from flask import Response, g, request

from planner.api.problems import RefusedError, problem_response
from planner.kept_answers import request_digest, sealed, unsealed
from planner.request_context import caller, runtime
from planner.services.running.idempotency import HEADER, answer_once


def idempotently(post: Callable[[], Response]) -> Response:
    key = request.headers.get(HEADER)
    if key is None:
        return post()
    if not re.fullmatch(r"[ -~]{1,255}", key):
        raise RefusedError(400, HEADER, "must be 1 to 255 ASCII characters")
    answer, replayed = answer_once(
        runtime(),
        caller().id,
        key,
        request_digest(as_form=request.mimetype == "multipart/form-data"),
        lambda: sealed(post(), g.secret),
        lambda error: sealed(problem_response(error), g.secret),
    )
    body, status, headers = unsealed(answer, g.secret)
    return Response(body, status, [*headers, *[("Idempotent-Replayed", "true")] * replayed])
