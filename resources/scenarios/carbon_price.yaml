description: Farmers pay 50 EUR/t CO2e for methane and nitrous oxide, and may abate them.
carbon_price: 50
abatement: true
