# The bundled model: the regional database and its emissions.
version: 1
include: [capri_common]

worksteps:
  Build database: [Build regional database]

tasks:
  Build regional database:
    help: >-
      Reads each region's levels, yields, prices and premiums, estimates the costs that are missing, and lists
      every repair. Without a data folder it uses synthetic data.
    python: capri_models.capri.tasks.database:build_regional_database
    fan_out: countries
    controls: [countries, base_year, solver_settings, all_folders]
    reads:
      levels: "{dat}/sources/capreg/capreg_levels.csv"
      yields: "{dat}/sources/capreg/capreg_yields.csv"
      prices: "{dat}/sources/capreg/capreg_producer_prices.csv"
      premiums: "{dat}/sources/capreg/capreg_cap_premium.csv"
      own_slopes: "{dat}/sources/capreg/pmp_quad_techn.csv"
      cross_slopes: "{dat}/sources/capreg/pmp_quad_pact.csv"
      grass_yields: "{dat}/{base_year}/supply/yields.csv"
      costs: "{dat}/{base_year}/supply/variable_costs.csv"
      start: {path: "{restart_in}/capreg/start_{base_year:yy}{countries}.gdx", optional: true}
    writes:
      database: "{results_out}/capreg/res_{base_year:yy}{countries}.gdx"
      repairs: "{results_out}/capreg/repairs_{base_year:yy}{countries}.csv"
      start: "{restart_out}/capreg/start_{base_year:yy}{countries}.gdx"
