"""Sharing a region's feed and fertiliser among its activities."""
