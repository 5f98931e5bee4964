"""A scenario's run: the regional models, and their iteration with the markets."""
