"""Reading xlsx, xls and ods."""
