"""What the floor reports: the units made, and the stock on hand."""
