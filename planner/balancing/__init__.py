"""Station orders, ladders and the paper's MILPs."""
