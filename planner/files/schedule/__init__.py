"""Readers of the tables that say when cells run and people work."""
