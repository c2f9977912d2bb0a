"""Planning with changes that are not stored."""
