# PJ a year. The world's total is shared out by cropland. Name a region to give it a target of its own.
version: 1
description: The world makes at least 30 EJ of bioenergy in 2050.
bioenergy_target:
  world:
    2020: 12000
    2050: 30000
