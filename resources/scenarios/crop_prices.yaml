# The study crop_prices gives each of its draws a copy of this file, with other prices.
description: No change, unless a study varies these crop prices.
changes:
  - {region: all, activity: SWHE, price: 0}
  - {region: all, activity: BARL, price: 0}
  - {region: all, activity: POTA, price: 0}
  - {region: all, activity: SUGB, price: 0}
