# The general equilibrium model's named views, and what its codes mean.
version: 1

views:
  Macro accounts:
    symbol: p_cube
    rows: [region, indicator]
    columns: [year]
    filters:
      indicator: [gdp_real, consumption, government_demand, investment_demand, exports, imports]
      item: [total]
    number_format: ",.1f"
  Growth:
    symbol: p_cube
    rows: [indicator, region]
    columns: [year]
    filters: {indicator: [gdp_real, population, capital_stock, labour_productivity], item: [total]}
  Equivalent variation:
    symbol: p_cube
    rows: [indicator, region]
    columns: [year]
    filters: {indicator: [ev, ev_percent], item: [total]}
  Output:
    symbol: p_cube
    rows: [region, item]
    columns: [year]
    filters: {indicator: [output]}
    number_format: ",.1f"
  Prices of goods:
    symbol: p_cube
    rows: [region, item]
    columns: [year]
    filters: {indicator: [market_price]}
    number_format: ",.3f"
  Prices of factors:
    symbol: p_cube
    rows: [region, item]
    columns: [year]
    filters: {indicator: [factor_price]}
    number_format: ",.3f"
  Exports and imports:
    symbol: p_cube
    rows: [region, item, indicator]
    columns: [year]
    filters: {indicator: [exports, imports]}
    number_format: ",.1f"
  Bilateral trade:
    symbol: p_trade
    rows: [origin, destination]
    columns: [year]
    number_format: ",.1f"
  Emissions and carbon price:
    symbol: p_cube
    rows: [indicator, region]
    columns: [year]
    filters: {indicator: [emissions, carbon_price], item: [total]}
    number_format: ",.1f"
  Public finance:
    symbol: p_cube
    rows: [region, indicator]
    columns: [year]
    filters:
      indicator: [direct_tax, indirect_taxes, tariff_revenue, carbon_revenue, government_saving, foreign_saving]
      item: [total]
    number_format: ",.1f"
  Social accounting matrices:
    symbol: p_sam
    rows: [year, region, receiver]
    columns: [payer]
    number_format: ",.1f"
  Key parameters:
    symbol: p_parameters
    rows: [parameter, item]
    columns: [region]
    number_format: ",.3f"

labels:
  p_trade: {unit: money at base-year prices, additive: true}
  p_sam: {unit: money at current prices, additive: true}

  # The data cube
  gdp_real: {name: Real GDP, unit: money at base-year prices, additive: true}
  gdp_nominal: {name: Nominal GDP, unit: money at current prices, additive: true}
  consumption: {name: Households, unit: money at base-year prices, additive: true}
  government_demand: {unit: money at base-year prices, additive: true}
  investment_demand: {unit: money at base-year prices, additive: true}
  exports: {name: Valued fob, unit: money at base-year prices, additive: true}
  imports: {name: Valued cif, unit: money at base-year prices, additive: true}
  cpi: {name: Consumer prices, unit: base year = 1, additive: false}
  population: {unit: million, additive: true}
  labour_productivity: {unit: base year = 1, additive: false}
  capital_stock: {unit: money at base-year prices, additive: true}
  emissions: {unit: Mt CO2, additive: true}
  carbon_price: {unit: money per t CO2, additive: false}
  tariff_revenue: {unit: money at current prices, additive: true}
  carbon_revenue: {unit: money at current prices, additive: true}
  indirect_taxes: {unit: money at current prices, additive: true}
  direct_tax: {unit: money at current prices, additive: true}
  government_saving: {unit: money at current prices, additive: true}
  foreign_saving: {unit: money at current prices, additive: true}
  output: {unit: money at base-year prices, additive: true}
  producer_price: {unit: base year = 1, additive: false}
  market_price: {unit: "base year = 1, before the cost of emissions", additive: false}
  factor_price: {unit: base year = 1, additive: false}
  factor_use: {unit: money at base-year prices, additive: true}
  old_capital_share: {unit: share of output, additive: false}
  utility: {name: Per head, unit: base year = 1, additive: false}
  ev: {name: Equivalent variation, unit: money at reference prices, additive: true}
  ev_percent: {name: Equivalent variation, unit: "% of consumption", additive: false}
