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
    number_format: ".3f"
  Prices of factors:
    symbol: p_cube
    rows: [region, item]
    columns: [year]
    filters: {indicator: [factor_price]}
    number_format: ".3f"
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
    filters: {indicator: [tariff_revenue, government_saving, foreign_saving], item: [total]}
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
    number_format: ".3f"

labels:
  p_trade: {unit: money at base-year prices, additive: true}
  p_sam: {unit: money at current prices, additive: true}

  # The data cube
  gdp_real: {name: Real GDP, unit: money at base-year prices, additive: true}
  gdp_nominal: {name: Nominal GDP, unit: money at current prices, additive: true}
  consumption: {name: Household consumption, unit: money at base-year prices, additive: true}
  government_demand: {name: Government consumption, unit: money at base-year prices, additive: true}
  investment_demand: {name: Investment, unit: money at base-year prices, additive: true}
  exports: {name: "Exports, fob, with international transport", unit: money at base-year prices, additive: true}
  imports: {name: "Imports, cif", unit: money at base-year prices, additive: true}
  cpi: {name: Consumer prices, unit: base year = 1, additive: false}
  population: {name: Population, unit: million, additive: true}
  labour_productivity: {name: Labour productivity, unit: base year = 1, additive: false}
  capital_stock: {name: Capital stock, unit: money at base-year prices, additive: true}
  emissions: {name: Emissions, unit: Mt CO2, additive: true}
  carbon_price: {name: Carbon price, unit: money per t CO2 at base-year prices, additive: false}
  tariff_revenue: {name: Tariff revenue, unit: money at current prices, additive: true}
  government_saving: {name: Government saving, unit: money at current prices, additive: true}
  foreign_saving: {name: Foreign saving, unit: money at current prices, additive: true}
  output: {name: Output, unit: money at base-year prices, additive: true}
  producer_price: {name: Producer price, unit: base year = 1, additive: false}
  market_price: {name: "Market price, before the cost of emissions", unit: base year = 1, additive: false}
  factor_price: {name: Factor price, unit: base year = 1, additive: false}
  factor_use: {name: Factor use, unit: money at base-year prices, additive: true}
  old_capital_share: {name: Share of output made with old capital, unit: share, additive: false}
  utility: {name: Utility per head, unit: base year = 1, additive: false}
  ev: {name: Equivalent variation, unit: money at the reference's prices, additive: true}
  ev_percent: {name: Equivalent variation, unit: "% of the reference's consumption", additive: false}
