"""Changing the order book, and what is remembered beside it."""
