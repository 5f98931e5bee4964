"""Decides which jobs of an earlier run still hold."""
