# In % above the baseline's level. To narrow it, add to the entry:
#   regions: [the regions]
#   sectors: [the sectors]
version: 1
description: All factors are 5 % more productive, in every sector and region.
productivity:
  - value: 5
