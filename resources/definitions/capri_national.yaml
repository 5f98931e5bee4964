# The bundled model: national data, time series and trends.
version: 1
include: [capri_common]

worksteps:
  Build database:
    - Prepare national database
    - Finish national database
    - Compile RDP data
    - Build regional time series
  Generate baseline: [Generate trend projection]

controls:
  national_first_year:
    type: number
    title: First ex post year
    tab: General settings
    integer: true
    min: 1961
    max: 2050
    default: 2000
    help: Earlier statistics are left out. The series begin later if the statistics do.
  national_last_year:
    type: number
    title: Last ex post year
    tab: General settings
    integer: true
    min: 1961
    max: 2050
    default: 2023
    help: Later statistics are left out. The series end earlier if the statistics do.
  national_statistics:
    type: folder
    title: Folder of national statistics
    tab: General settings
    base: "{dat}"
    default: ../faostat
    help: >-
      Eurostat's table apro_cpsh1 and FAOSTAT downloads, as .tsv, .csv or .xlsx files. The path is relative to the data
      folder. Without statistics, all time series are flat.
  national_rdp_budgets:
    type: file
    title: RDP budgets
    tab: General settings
    filter: "*.csv *.xlsx"
    base: "{workspace}"
    help: >-
      A table with the columns region, measure and budget, in million EUR a year. Where it has no figure, an
      assumed rate for each hectare applies.
  national_expert_values:
    type: file
    title: Expert values
    tab: General settings
    filter: "*.csv *.xlsx"
    base: "{workspace}"
    help: A table with the columns region, activity, item, year and value. The projection meets these values.
  national_outlook:
    type: file
    title: Outside projection
    tab: General settings
    filter: "*.csv *.xlsx"
    base: "{workspace}"
    help: A table like that of the expert values, which is blended with the fitted trends.
  national_outlook_weight:
    type: number
    title: Weight of the outside projection
    tab: General settings
    min: 0
    max: 1
    step: 0.1
    default: 0.5
    help: 0 keeps the fitted trends, and 1 takes the outside projection as far as the land allows.
  national_holdout_year:
    type: number
    title: Last year before the hold-out
    tab: General settings
    integer: true
    min: 1961
    max: 2050
    default: 2017
    help: To test the trends, they are also fitted up to this year only and compared with the later statistics.

tasks:
  Prepare national database:
    help: >-
      Reads national crop statistics, fills their gaps, and finds the closest figures for which production is area
      times yield. Lists every correction.
    python: capri_models.capri.national.tasks:prepare_national_database
    fan_out: countries
    controls:
      [countries, national_first_year, national_last_year, national_statistics, solver_settings, all_folders]
    reads:
      eurostat: {path: "{national_statistics}/*.tsv", optional: true}
      faostat: {path: "{national_statistics}/*.csv", optional: true}
      start: {path: "{restart_in}/coco/start_coco1{countries}.gdx", optional: true}
    writes:
      database: "{results_out}/coco/coco1_output{countries}.gdx"
      corrections: "{results_out}/coco/coco1_corrections{countries}.csv"
      start: "{restart_out}/coco/start_coco1{countries}.gdx"

  Finish national database:
    help: Joins the countries, and finds the closest figures of trade, use and stocks that close the market balances.
    python: capri_models.capri.national.tasks:finish_national_database
    controls: [countries, national_first_year, national_last_year, solver_settings, all_folders]
    reads:
      prepared: "{results_in}/coco/coco1_output{countries}.gdx"
      start: {path: "{restart_in}/coco/start_coco2.gdx", optional: true}
    writes:
      database: "{results_out}/coco/coco2_output.gdx"
      corrections: "{results_out}/coco/coco2_corrections.csv"
      start: "{restart_out}/coco/start_coco2.gdx"

  Compile RDP data:
    help: Distributes the rural-development budget to the regions. Without a file of budgets it assumes rates.
    python: capri_models.capri.national.tasks:compile_rdp_data
    controls: [countries, base_year, eu_composition, national_rdp_budgets, all_folders]
    reads:
      levels: "{dat}/sources/capreg/capreg_levels.csv"
      national: "{results_in}/coco/coco2_output.gdx"
      budgets: {path: "{national_rdp_budgets}", optional: true}
    writes:
      budget: "{results_out}/policy/rd_budget.gdx"

  Build regional time series:
    help: >-
      Moves each region's observed base year with the national series. A remainder holds the part of the country
      that no region covers.
    python: capri_models.capri.national.tasks:build_regional_time_series
    fan_out: countries
    controls: [countries, base_year, all_folders]
    reads:
      national: "{results_in}/coco/coco2_output.gdx"
      regional: "{dat}/sources/capreg/*.csv"
      supply: "{dat}/{base_year}/supply/*.csv"
    writes:
      series: "{results_out}/capreg/res_time_series_{base_year:yy}{countries}.gdx"
      corrections: "{results_out}/capreg/time_series_{base_year:yy}{countries}.csv"

  Generate trend projection:
    help: >-
      Fits damped trends to the national series, applies them to the regions, follows expert values and an outside
      projection, and fits the crops to the land. Reports its hold-out error beside that of no change.
    python: capri_models.capri.trends.tasks:generate_trend_projection
    controls:
      - countries
      - base_year
      - simulation_years
      - national_expert_values
      - national_outlook
      - national_outlook_weight
      - national_holdout_year
      - solver_settings
      - all_folders
    reads:
      national: "{results_in}/coco/coco2_output.gdx"
      series: "{results_in}/capreg/res_time_series_{base_year:yy}{countries}.gdx"
      expert_values: {path: "{national_expert_values}", optional: true}
      outlook: {path: "{national_outlook}", optional: true}
      start: {path: "{restart_in}/baseline/start_trends_{base_year:yy}.gdx", optional: true}
    writes:
      trends: "{results_out}/baseline/trends_{base_year:yy}{simulation_years:yy}.gdx"
      holdout: "{results_out}/baseline/trends_holdout_{base_year:yy}.csv"
      start: "{restart_out}/baseline/start_trends_{base_year:yy}.gdx"
