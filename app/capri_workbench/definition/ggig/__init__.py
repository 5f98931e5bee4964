"""GGIG's XML definitions."""
