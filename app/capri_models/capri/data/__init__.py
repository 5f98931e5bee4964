"""The model's input files, real or synthetic."""
