"""What one cell, or one column of cells, says. A ValueError holds the cause of a refusal."""
