"""Analyses: questions that are answered by planning again with something changed."""
