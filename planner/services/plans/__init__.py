"""Making, publishing and steering the plans of dates."""
