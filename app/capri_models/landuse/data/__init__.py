"""Worlds in and out: users' tables, the restart file, and CAPRI's data."""
