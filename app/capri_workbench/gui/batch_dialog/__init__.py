"""The batch dialog."""
