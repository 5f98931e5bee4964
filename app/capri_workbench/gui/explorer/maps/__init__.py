"""The explorer's map."""
