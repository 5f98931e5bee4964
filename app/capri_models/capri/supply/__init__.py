"""The regional supply model: one file for each block of equations, and their calibration."""
