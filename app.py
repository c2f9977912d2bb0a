"""The WSGI entry: `waitress-serve app:app`, with `planner worker` beside it."""

from planner.server.factory import create_app

app = create_app()
