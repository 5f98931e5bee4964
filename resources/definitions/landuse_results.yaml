# The land-use model's named views, and what its codes mean.
version: 1

views:
  Land cover:
    symbol: p_landCover
    rows: [region, cover]
    columns: [year]
    number_format: ",.0f"
  Land conversion:
    symbol: p_landChange
    rows: [from, to]
    columns: [year]
    filters: {region: [World]}
    number_format: ",.0f"
  Crop areas:
    symbol: p_cropArea
    rows: [product]
    columns: [year]
    filters: {region: [World]}
    number_format: ",.0f"
  Herds:
    symbol: p_herds
    rows: [animal]
    columns: [year]
    filters: {region: [World]}
    number_format: ",.0f"
  Prices:
    symbol: p_prices
    rows: [product]
    columns: [year]
    filters: {region: [World]}
  Production:
    symbol: p_balance
    rows: [product]
    columns: [year]
    filters: {region: [World], item: [production]}
    number_format: ",.0f"
  Market balances:
    symbol: p_balance
    rows: [product, item]
    columns: [year]
    filters: {region: [World]}
    number_format: ",.0f"
  Trade:
    symbol: v_trade
    rows: [product, exporter]
    columns: [year]
    number_format: ",.0f"
  Emissions:
    symbol: p_emissions
    rows: [region, source]
    columns: [year]
    number_format: ",.0f"
  Calibration of areas and herds:
    symbol: p_calibration
    rows: [quantity, item]
    columns: [solution]
    filters: {region: [World], quantity: [crop_area, herd, harvest_area, plantation_area]}
    number_format: ",.0f"
  Calibration of prices:
    symbol: p_calibration
    rows: [region, item]
    columns: [solution]
    filters: {quantity: [price]}
  Calibration of trade:
    symbol: p_calibration
    rows: [region, item]
    columns: [solution]
    filters: {quantity: [trade]}
    number_format: ",.0f"

labels:
  p_landCover: {unit: 1000 ha, additive: true}
  p_landChange: {unit: 1000 ha, additive: true}
  p_cropArea: {unit: 1000 ha, additive: true}
  p_herds: {unit: 1000 TLU, additive: true}
  p_prices: {unit: "USD per t, m3 or GJ", additive: false}
  p_emissions: {unit: 1000 t CO2e, additive: true}
  v_land: {unit: 1000 ha, additive: true}
  v_crop_area: {unit: 1000 ha, additive: true}
  v_herd: {unit: 1000 TLU, additive: true}
  v_trade: {unit: "1000 t, m3 or GJ", additive: true}

  # Market balances
  production: {unit: "1000 t, m3 or GJ", additive: true}
  imports: {unit: "1000 t, m3 or GJ", additive: true}
  exports: {unit: "1000 t, m3 or GJ", additive: true}
  demand: {unit: "1000 t, m3 or GJ", additive: true}
  feed: {unit: "1000 t, m3 or GJ", additive: true}
  processed: {unit: "1000 t, m3 or GJ", additive: true}
  residual: {name: Unexplained use, unit: "1000 t, m3 or GJ", additive: true}
  surplus: {name: Unused, unit: "1000 t, m3 or GJ", additive: true}

  # Calibration
  crop_area: {unit: 1000 ha, additive: true}
  herd: {unit: 1000 TLU, additive: true}
  harvest_area: {unit: 1000 ha, additive: true}
  plantation_area: {unit: 1000 ha, additive: true}
  wood_harvest: {unit: 1000 m3, additive: true}
  wood_recovery: {unit: 1000 m3, additive: true}
  processing: {unit: "1000 t, m3 or GJ", additive: true}
  trade: {name: Exports, unit: "1000 t, m3 or GJ", additive: true}
  price: {unit: "USD per t, m3 or GJ", additive: false}
  free: uncalibrated
