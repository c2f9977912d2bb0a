"""The order book: its rows, what a later file does to them, netting, and which orders are late."""
