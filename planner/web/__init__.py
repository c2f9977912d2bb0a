"""The planning board: server-rendered pages over the same services as the API."""

from flask import Blueprint, Flask

from planner.web.errors import error_page
from planner.web.guard import admit, protect
from planner.web.links import DateConverter
from planner.web.pages import prepare
from planner.web.views import SECTIONS

__all__ = ["error_page", "install"]


def install(app: Flask) -> None:
    """Add the pages. Their hooks hang on one parent blueprint, so they touch no other route."""
    app.url_map.converters["board_date"] = DateConverter
    board = Blueprint("board", __name__, static_folder="static", static_url_path="/static/board")
    board.before_request(admit)
    board.after_request(protect)
    for section in SECTIONS:
        board.register_blueprint(section)
    app.register_blueprint(board)
    prepare()
