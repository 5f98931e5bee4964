"""A recursive-dynamic general equilibrium model of many regions and sectors."""
