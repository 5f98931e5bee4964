# USD/t CO2e. Between two years the price rises in a straight line.
version: 1
description: A world price on all emissions from farming and land conversion.
carbon_price:
  2020: 10
  2050: 100
