"""The streaming kernel: C in `source`, and the Python that feeds it. Nothing here imports NumPy."""
