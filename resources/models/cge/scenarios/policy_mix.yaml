version: 1
description: Half the tariffs, a carbon tax and a small gain in productivity. The shipped study varies all three.
tariff_cut: 50
carbon_tax: 30
productivity: 1
