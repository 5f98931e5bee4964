# The bundled model: world data and the market model. docs/model_market.md describes them.
version: 1
include: [capri_common]

worksteps:
  Build database: [Prepare FAOSTAT database, Build global database]
  Generate baseline: [Baseline calibration market model]

tasks:
  Prepare FAOSTAT database:
    help: >-
      Makes bilateral trade consistent with FAO's production and consumption, and lists every correction.
      Without a data folder it uses synthetic data.
    python: capri_models.capri.world.tasks:prepare_faostat_database
    controls: [base_year, solver_settings, all_folders]
    reads:
      trade: "{dat}/shared/trade_flows_{base_year}.csv"
      balances: "{dat}/{base_year}/market/fao_market_baseline.json"
      start: {path: "{restart_in}/fao/start_{base_year:yy}.gdx", optional: true}
    writes:
      balances: "{results_out}/fao/faodata.gdx"
      trade: "{results_out}/fao/fao_trade_for_global.gdx"
      repairs: "{results_out}/fao/repairs_{base_year:yy}.csv"
      start: "{restart_out}/fao/start_{base_year:yy}.gdx"

  Build global database:
    help: >-
      Puts the UK inside or outside the EU's market, divides use into food, feed and processing, and adds
      prices and tariffs. Files in the workspace's folder "assumptions" replace what it has to assume.
    python: capri_models.capri.world.tasks:build_global_database
    controls: [base_year, eu_composition, all_folders]
    reads:
      trade: "{results_in}/fao/fao_trade_for_global.gdx"
      prices: "{dat}/sources/capmod/capmod_world_prices_{base_year}.csv"
      tariffs: "{dat}/{base_year}/policy/eu_mfn_tariffs.csv"
      own_uk: {path: "{workspace}/assumptions/market_uk.csv", optional: true}
      own_products: {path: "{workspace}/assumptions/market_products.csv", optional: true}
      own_tariffs: {path: "{workspace}/assumptions/market_tariffs.csv", optional: true}
    writes:
      database: "{results_out}/global/FAO_agg_{base_year:yy}_{eu_composition}.gdx"

  Baseline calibration market model:
    help: >-
      Projects world production, use and trade to each year, calibrates the market model to them, and checks
      that it returns them. Files in the workspace's folder "assumptions" replace what it has to assume.
    python: capri_models.capri.world.calibration:calibrate_market_model
    controls: [base_year, simulation_years, eu_composition, solver_settings, all_folders]
    reads:
      database: "{results_in}/global/FAO_agg_{base_year:yy}_{eu_composition}.gdx"
      armington: "{dat}/{base_year}/market/armington_params.csv"
      supply_elasticities: "{dat}/sources/arm/supply_elas_eu_all.json"
      food_elasticities: "{dat}/{base_year}/market/fao_demand_own_elas_eu.json"
      own_products: {path: "{workspace}/assumptions/market_products.csv", optional: true}
      own_growth: {path: "{workspace}/assumptions/market_growth.csv", optional: true}
      own_quotas: {path: "{workspace}/assumptions/market_quotas.csv", optional: true}
      start: {path: "{restart_in}/baseline/start_market_{base_year:yy}{simulation_years:yy}.gdx", optional: true}
    writes:
      market: "{results_out}/baseline/data_market_{base_year:yy}{simulation_years:yy}.gdx"
      start: "{restart_out}/baseline/start_market_{base_year:yy}{simulation_years:yy}.gdx"
