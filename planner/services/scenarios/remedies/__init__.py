"""What would lessen a cell's shortfall."""
