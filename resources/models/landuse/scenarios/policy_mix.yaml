# The study in studies/policy_mix.yaml varies the values for 2050.
version: 1
description: A carbon price, a diet shift and freer trade together.
carbon_price: {2020: 0, 2050: 50}
diet_shift: {2020: 0, 2050: 15}
trade_liberalisation: {2020: 0, 2050: 50}
