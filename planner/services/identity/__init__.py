"""Giving a cell or a person another code, and forgetting who a person was."""
