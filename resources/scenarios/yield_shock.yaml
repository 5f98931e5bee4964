description: Yields of cereals and oilseeds fall by 10 per cent.
changes:
  - {region: all, activity: [CERE, OILS], yield: -10}
