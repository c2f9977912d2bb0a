"""The allocation of people to cells as a MILP: its variables, its rules, and how it is solved."""
