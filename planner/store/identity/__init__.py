"""Where cells and people are named in what is stored, and how another code takes the place of theirs."""
