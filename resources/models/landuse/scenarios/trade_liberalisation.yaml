# Per cent of the importer's tariffs that is removed.
version: 1
description: All tariffs are halved in 2020, and gone in 2030.
trade_liberalisation:
  2020: 50
  2030: 100
