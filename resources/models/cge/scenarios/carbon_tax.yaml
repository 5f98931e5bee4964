# USD/t CO2, at base-year prices. Between two years the tax rises in a straight line.
version: 1
description: A rising tax on the emissions from burning fuels, in every region.
carbon_tax:
  2021: 10
  2035: 60
