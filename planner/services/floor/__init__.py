"""The published plan as the floor sees it: on a wall, on a phone and on a card."""
