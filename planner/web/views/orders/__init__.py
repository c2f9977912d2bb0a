"""The order book, promising and replaying."""
