"""Mapping a table once: by looking at it, and again for later files with the same headers."""
