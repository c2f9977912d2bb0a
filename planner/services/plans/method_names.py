"""The ways of working that the outlook tries, as the board and the terminal name them."""

from collections.abc import Mapping

from planner.domain.outlook import ADVISED_BATCH, ADVISED_CARAVAN, ADVISED_WALK_MS, Method
from planner.wording import say

METHODS: Mapping[Method, tuple[str, str]] = {
    "caravans": (
        say("Caravans"),
        say("Up to {people:n} people follow each other round a route.", people=ADVISED_CARAVAN),
    ),
    "shared_routes": (
        say("Routes through two cells"),
        say(
            "Neighbours with no walk given are {seconds:n} s apart, and up to {parts:n} parts may wait.",
            seconds=ADVISED_WALK_MS // 1000,
            parts=ADVISED_BATCH,
        ),
    ),
    "move_at_breaks": (say("Moves at breaks"), say("People may change cell in a break.")),
}
"""Each one's name, and what its figures assume."""
