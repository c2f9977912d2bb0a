"""The SVG drawings. Each is a function from planner objects to escaped markup."""
