"""Levelling the stored input: the horizon, the past that it starts from, and its targets."""
