"""The problem: a day as plain data and exact arithmetic, with no solver."""
