"""Forecasts, long or wide, by day, week or month."""
