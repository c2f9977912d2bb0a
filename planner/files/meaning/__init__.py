"""Columns that are no field, yet can change what a row means: they are understood, or asked about."""
