"""Batch text, its syntax tree, and the plan that it expands to."""
