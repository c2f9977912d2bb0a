"""Covering a shortfall at the least cost: finding the measures, applying them, and undoing that."""
