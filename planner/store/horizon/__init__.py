"""What links the dates: counts, summaries of plans, levelled targets and opening stock."""
