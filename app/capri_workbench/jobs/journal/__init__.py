"""The record of every run, kept as it goes."""
