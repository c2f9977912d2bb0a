"""A day, a cell or a horizon with all that bears on it. These only read."""
