# Per cent of the demand for livestock products that moves to crops with the same calories.
version: 1
description: By 2050, crops replace 30 % of the food from animals.
diet_shift:
  2020: 0
  2050: 30
