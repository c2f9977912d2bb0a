"""The service's log, on standard error."""

import logging


def start_log(level: str) -> None:
    """A WSGI server that has set up logging keeps its own handlers and format."""
    logging.basicConfig(
        format="%(asctime)s %(levelname)s %(name)s: %(message)s", datefmt="%Y-%m-%dT%H:%M:%S%z"
    )
    logging.getLogger("planner").setLevel(level)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
