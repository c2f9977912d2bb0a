"""Least staffing, routes and transfers for production cells."""
