"""Cells, people and the calendar."""
