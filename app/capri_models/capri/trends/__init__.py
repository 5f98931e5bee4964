"""The projection of levels and yields to the simulation years."""
