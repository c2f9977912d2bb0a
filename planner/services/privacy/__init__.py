"""Changing a code, anonymising a person, and deleting old data."""
