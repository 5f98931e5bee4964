description: Every direct payment falls by 30 per cent.
changes:
  - {region: all, activity: all, premium: -30}
