"""Use cases by subject, one transaction each. A subject's `reads` stores nothing."""
