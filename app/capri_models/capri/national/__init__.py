"""National statistics made consistent, regional time series, and the rural-development budget."""
