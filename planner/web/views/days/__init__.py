"""The page of a day, and the forms on it."""
