"""The result: an allocation with names, routes, reasons and explanations."""
