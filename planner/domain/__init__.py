"""The plant, its calendar, demand and plans, as frozen dataclasses."""
