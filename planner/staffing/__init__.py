"""From demand to headcounts to people."""
