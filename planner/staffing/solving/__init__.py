"""Solving: the best allocation of people to tours that can be found in the time."""
