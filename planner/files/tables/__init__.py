"""Finding the table in a grid, and reading its columns."""
