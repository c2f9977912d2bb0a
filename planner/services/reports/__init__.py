"""Views that only read: a day, a cell, a week or a horizon with all that bears on it."""
