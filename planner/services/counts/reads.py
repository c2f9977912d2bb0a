"""Reading the stored counts."""

from planner.services.queries import in_snapshot
from planner.store.horizon.actuals import page_of_actuals
from planner.store.horizon.stock_counts import page_of_stock_counts

list_actuals = in_snapshot(page_of_actuals)
list_stock_counts = in_snapshot(page_of_stock_counts)
