"""Charts of a pivot table."""
