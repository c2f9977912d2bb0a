"""A horizon's dates, spread over the cores and the workers."""
