# Per cent by which the caps on clearing forest are cut. 100 is a ban.
version: 1
description: Clearing forest is restricted from 2020, and banned from 2030.
forest_protection:
  2020: 50
  2030: 100
