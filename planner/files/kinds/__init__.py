"""The kinds of table, and the headers by which each is known."""
