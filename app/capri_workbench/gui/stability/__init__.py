"""The stability viewer."""
