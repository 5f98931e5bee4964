"""Turns a study into jobs, and gathers their results."""
