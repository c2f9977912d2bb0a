"""The commands that look over more than one date."""
