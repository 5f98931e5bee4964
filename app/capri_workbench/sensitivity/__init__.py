"""Sensitivity studies: design the draws, collect their results, and fit meta-models."""
