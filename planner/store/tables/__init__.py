"""Every table. A change here needs a migration."""

from planner.store.tables.columns import metadata

__all__ = ["access", "history", "horizon", "metadata", "operations", "planning", "plant"]
