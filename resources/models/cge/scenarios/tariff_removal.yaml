# tariff_cut is the part of each tariff that is removed, in %. To narrow it, add to the entry:
#   regions: [the importers]
#   origins: [the exporters]
#   sectors: [the goods]
version: 1
description: Every region removes all its tariffs.
tariff_cut:
  - value: 100
