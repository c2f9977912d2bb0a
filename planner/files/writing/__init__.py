"""Writing tables as CSV and as workbooks."""
