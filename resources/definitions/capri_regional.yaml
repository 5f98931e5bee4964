# The bundled model: the regional database and its emissions. docs/model_regional.md describes them.
version: 1
include: [capri_common]

worksteps:
  Build database:
    - Build regional database
    - Build GHG Inventories
    - Collect GHG and map to Inventories
    - Compare GHG with EEA
    - Estimate GHG emission coefficients

controls:
  regional_first_inventory_year:
    type: number
    title: First inventory year
    tab: General settings
    integer: true
    min: 1980
    max: 2070
    default: 1990
    help: Years that the regional time series lacks are left out.
  regional_last_inventory_year:
    type: number
    title: Last inventory year
    tab: General settings
    integer: true
    min: 1980
    max: 2070
    default: 2017
    help: Years that the regional time series lacks are left out.
  regional_inventory_years:
    type: multichoice
    title: InvYears
    label: Inventory years
    tab: General settings
    options: [1980*2030]
    default: all
    required: true
    help: The years to collect. Those for which no inventory was built are left out.
  regional_reported_inventory:
    type: file
    title: Reported inventory
    tab: General settings
    filter: "*.csv *.xlsx"
    base: "{workspace}"
    help: >-
      A CSV file with the columns Country_code, Sector_code, Pollutant_name, Year and emissions, in 1000 t of
      CH4 or N2O. Without one, the task compares with a synthetic inventory.

tasks:
  Build regional database:
    help: >-
      Reads each region's levels, yields, prices and premiums, estimates the costs that are missing, allocates
      feed and fertiliser to the activities, and lists every repair. Without a data folder it uses synthetic data.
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
      feed_use: "{dat}/sources/capreg/capreg_feed_use.csv"
      feed_requirements: "{dat}/sources/capreg/capreg_feed_requirements.csv"
      manure: "{dat}/sources/capreg/capreg_manure_nutrients.csv"
      crop_needs: "{dat}/sources/capreg/capreg_nutrient_coefs.csv"
      grass_yields: "{dat}/{base_year}/supply/yields.csv"
      costs: "{dat}/{base_year}/supply/variable_costs.csv"
      elasticities: "{dat}/{base_year}/supply/supply_elasticities_regional.csv"
      nitrogen_contents: "{dat}/{base_year}/environment/crop_nutrient_export.csv"
      factors: {path: "{dat}/{base_year}/environment/activity_factors.csv", optional: true}
      series: {path: "{results_in}/capreg/res_time_series_{base_year:yy}{countries}.gdx", optional: true}
      start: {path: "{restart_in}/capreg/start_{base_year:yy}{countries}.gdx", optional: true}
      allocation_start: {path: "{restart_in}/fert/start_{base_year:yy}{countries}.gdx", optional: true}
    writes:
      database: "{results_out}/capreg/res_{base_year:yy}{countries}.gdx"
      feed: "{results_out}/capreg/chk_feed_2{base_year:yy}{countries}.gdx"
      fertiliser: "{results_out}/fert/priFertDist_{base_year:yy}{countries}.gdx"
      repairs: "{results_out}/capreg/repairs_{base_year:yy}{countries}.csv"
      start: "{restart_out}/capreg/start_{base_year:yy}{countries}.gdx"
      allocation_start: "{restart_out}/fert/start_{base_year:yy}{countries}.gdx"

  Build GHG Inventories:
    help: Methane and nitrous oxide by source, and the nitrogen balance, for each region and inventory year.
    python: capri_models.capri.tasks.inventories:build_inventories
    fan_out: countries
    controls: [countries, base_year, regional_first_inventory_year, regional_last_inventory_year, all_folders]
    reads:
      database: "{results_in}/capreg/res_{base_year:yy}{countries}.gdx"
      series: "{results_in}/capreg/res_time_series_{base_year:yy}{countries}.gdx"
    writes:
      emissions: "{results_out}/envind/ghg_{base_year:yy}{countries}.gdx"

  Collect GHG and map to Inventories:
    help: Gathers the countries' emissions in one file, in the categories of the national inventories.
    python: capri_models.capri.tasks.inventories:collect_inventories
    controls:
      - {use: countries, help: The countries to collect.}
      - base_year
      - regional_inventory_years
      - all_folders
    reads:
      emissions: "{results_in}/envind/ghg_{base_year:yy}{countries}.gdx"
    writes:
      inventory: "{results_out}/envind/ghg_inventory.gdx"

  Compare GHG with EEA:
    help: Sets the collected emissions beside a reported inventory, or else beside a synthetic one.
    python: capri_models.capri.tasks.inventories:compare_inventories
    controls: [regional_reported_inventory, all_folders]
    reads:
      inventory: "{results_in}/envind/ghg_inventory.gdx"
      reported: {path: "{regional_reported_inventory}", optional: true}
    writes:
      comparison: "{results_out}/envind/ghg_comparison.gdx"
      table: "{results_out}/envind/ghg_comparison.csv"

  Estimate GHG emission coefficients:
    help: Fits trends to each country's emissions per unit of product, in a standard and a life-cycle version.
    python: capri_models.capri.tasks.emission_trends:estimate_emission_coefficients
    controls:
      - {use: countries, help: The countries for which trends are fitted.}
      - base_year
      - solver_settings
      - all_folders
    reads:
      database: "{results_in}/capreg/res_{base_year:yy}{countries}.gdx"
      series: "{results_in}/capreg/res_time_series_{base_year:yy}{countries}.gdx"
      start: {path: "{restart_in}/envind/start_emission_trends.gdx", optional: true}
    writes:
      std: "{results_out}/envind/ghg_emission_trends_std.gdx"
      lca: "{results_out}/envind/ghg_emission_trends_lca.gdx"
      start: "{restart_out}/envind/start_emission_trends.gdx"
