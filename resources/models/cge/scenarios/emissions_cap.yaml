# In % of the base year's emissions. The regions of one entry trade permits at one price.
version: 1
description: The world's emissions fall to 80 % of the base year's by 2035.
emissions_cap:
  2021: 100
  2035: 80
