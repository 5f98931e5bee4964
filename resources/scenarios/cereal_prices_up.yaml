# With the market model, farmers get this on top of the market price.
description: Farmers get 20 per cent more for cereals.
changes:
  - {region: all, activity: CERE, price: 20}
