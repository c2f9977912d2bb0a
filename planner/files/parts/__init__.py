"""The tables that describe a plant, read into a draft of it."""
