# This acts only in a run with the market model.
description: The EU halves its import tariffs and widens its tariff-rate quotas by a quarter.
tariffs:
  - {importer: EU, exporter: all, product: all, change: -50}
tariff_quotas:
  - {importer: EU, product: all, change: 25}
