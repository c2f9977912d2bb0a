"""Anonymising on the board."""

PAGES = {"admin": {"privacy.confirm", "privacy.forget"}}
