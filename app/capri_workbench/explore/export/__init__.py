"""Writing symbols and views as CSV, XLSX, Parquet and clipboard text."""
