# The bundled land-use model. docs/landuse.md describes it.
version: 1
name: Land-use model
include: [folders, landuse_results, stability_tasks, release_tasks]

worksteps:
  Installation: []
  Data: [Build land-use data, Write input tables]
  Calibration: [Calibrate base year]
  Baseline: [Run baseline]
  Scenario: [Run scenario, Export IAMC table]
  Tests and Reporting: [Check results]

controls:
  synthetic_regions:
    type: number
    title: Regions
    tab: Synthetic world
    integer: true
    default: 6
    min: 1
    max: 100
    help: Each has its own markets, and trades with the others. With a data folder, this tab is not used.
  synthetic_units:
    type: number
    title: Land units
    tab: Synthetic world
    integer: true
    default: 60
    min: 1
    max: 20000
    help: In all regions together, and at least one for each. More units make a finer world of the same area.
  synthetic_seed:
    type: number
    title: Seed
    tab: Synthetic world
    integer: true
    default: 0
    min: 0
    max: 1000000000
    help: The same seed and size give the same world.
  countries:
    type: multichoice
    title: Countries
    tab: CAPRI data
    default: ""
    help: Used only if the data folder holds CAPRI's 2017 data. With none chosen, it takes all that the data has.
    options:
      - AT "Austria"
      - BE "Belgium"
      - CY "Cyprus"
      - CZ "Czech Republic"
      - EE "Estonia"
      - FI "Finland"
      - FR "France"
      - DE "Germany"
      - EL "Greece"
      - HU "Hungary"
      - IT "Italy"
      - LV "Latvia"
      - LU "Luxembourg"
      - MT "Malta"
      - NL "Netherlands"
      - NO "Norway"
      - PL "Poland"
      - PT "Portugal"
      - RO "Romania"
      - SK "Slovakia"
      - ES "Spain"
      - SE "Sweden"
  tables_folder:
    type: folder
    title: Folder for the tables
    tab: General settings
    default: landuse_tables
    required: true
    help: Relative to the workspace.
  overwrite:
    type: flag
    title: Overwrite existing tables
    tab: General settings
    default: false
    help: Without this, the task writes nothing if the folder holds a table with other content.
  last_year:
    type: number
    title: Last year
    tab: General settings
    integer: true
    default: 2050
    min: 1900
    max: 2200
    help: The periods run from the data's base year to this one. Scenarios take the baseline's years.
  period_length:
    type: number
    title: Years in a period
    tab: General settings
    integer: true
    default: 10
    min: 1
    max: 50
    help: Periods end in the years that this number divides, so 10 leads from 2017 to 2020, 2030 and so on.
  scenario:
    type: choice
    title: Scenario description
    tab: General settings
    options: {files: "{workspace}/scenarios/*.yaml"}
    default: carbon_price
    help: A file in the workspace's folder "scenarios". Copy one to make your own.
  with_baseline:
    type: flag
    title: Baseline
    tab: General settings
    default: true
    help: Take the baseline's result.
  scenarios:
    type: multichoice
    title: Scenarios
    tab: General settings
    options: {files: "{workspace}/scenarios/*.yaml"}
    default: ""
    help: Take the results of these scenarios, which must have run.
  table_name:
    type: text
    title: Name of the table
    tab: General settings
    default: landuse
    required: true
    help: The files lie in landuse/iamc in the result folder.
  solver:
    type: choice
    title: Solver
    tab: Solver
    options:
      - Simplex "HiGHS, from the last basis"
      - IPM "HiGHS's interior point method"
    default: Simplex
    help: Two independent methods, so the difference between their results shows the numerical error.
  random_restart:
    type: flag
    title: Replace restart values with random numbers (where possible)
    tab: Solver
    default: false
    enable_if: {solver: Simplex}
    help: Start from the optimum for randomly disturbed costs. A stable model gives the same results.

groups:
  solver_settings: [solver, random_restart]
  runs: [with_baseline, scenarios]

tasks:
  Build land-use data:
    help: >-
      Reads and checks the data folder, which holds your input tables or CAPRI's 2017 data. Without a data folder
      it makes a synthetic world.
    python: capri_models.landuse.tasks.data:build_data
    controls: [synthetic_regions, synthetic_units, synthetic_seed, countries, override_results_out]
    reads:
      tables: {path: "{dat}/*.csv", optional: true}
      workbooks: {path: "{dat}/*.xlsx", optional: true}
    writes:
      data: "{results_out}/landuse/data.gdx"
      repairs: "{results_out}/landuse/data_repairs.csv"

  Write input tables:
    help: >-
      Writes the data that was last built as CSV tables. Fill them with your own numbers, and make their folder the
      data folder.
    python: capri_models.landuse.tasks.data:write_input_tables
    controls: [tables_folder, overwrite, override_results_in]
    reads:
      data: "{results_in}/landuse/data.gdx"
    writes:
      tables: "{tables_folder}/*"

  Calibrate base year:
    help: >-
      Finds the costs under which the observed production, and then the observed trade, is optimal. The result
      shows the observed, the free and the calibrated base year side by side.
    python: capri_models.landuse.tasks.calibrating:calibrate_base_year
    controls: [solver_settings, all_folders]
    reads:
      data: "{results_in}/landuse/data.gdx"
      start: {path: "{restart_in}/landuse/calibration.npz", optional: true}
    writes:
      calibration: "{results_out}/landuse/calibration.gdx"
      start: "{restart_out}/landuse/calibration.npz"

  Run baseline:
    help: Solves one period after the other, as population, income and yields change.
    python: capri_models.landuse.tasks.projecting:run_baseline
    controls: [last_year, period_length, solver_settings, all_folders]
    reads:
      data: "{results_in}/landuse/data.gdx"
      calibration: "{results_in}/landuse/calibration.gdx"
      start: {path: "{restart_in}/landuse/baseline.npz", optional: true}
    writes:
      result: "{results_out}/landuse/baseline.gdx"
      start: "{restart_out}/landuse/baseline.npz"

  Run scenario:
    help: >-
      Follows the baseline until the scenario first acts, and solves the periods from there on. To compare the two,
      add baseline.gdx as a scenario in the explorer.
    python: capri_models.landuse.tasks.projecting:run_scenario
    controls: [scenario, solver_settings, all_folders]
    reads:
      scenario: "{workspace}/scenarios/{scenario}.yaml"
      data: "{results_in}/landuse/data.gdx"
      calibration: "{results_in}/landuse/calibration.gdx"
      baseline: "{results_in}/landuse/baseline.gdx"
      start: {path: "{restart_in}/landuse/scenarios/{scenario}.npz", optional: true}
    writes:
      result: "{results_out}/landuse/scenarios/{scenario}.gdx"
      start: "{restart_out}/landuse/scenarios/{scenario}.npz"

  Export IAMC table:
    help: Writes the chosen results as one table in the IAMC format, in CSV and XLSX, for pyam and scenario databases.
    python: capri_models.landuse.tasks.reporting:export_iamc
    controls: [runs, table_name, result_folders]
    reads:
      data: "{results_in}/landuse/data.gdx"
      baseline: {path: "{results_in}/landuse/baseline.gdx", if: {with_baseline: true}}
      scenarios: "{results_in}/landuse/scenarios/{scenarios}.gdx"
    writes:
      csv: "{results_out}/landuse/iamc/{table_name:flat}.csv"
      workbook: "{results_out}/landuse/iamc/{table_name:flat}.xlsx"

  Check results:
    help: >-
      Tests the calibration, and the balances and price gaps of the chosen results. The report shows each check, and
      the job fails if one does.
    python: capri_models.landuse.tasks.reporting:check_results
    controls: [runs, override_results_in]
    reads:
      data: "{results_in}/landuse/data.gdx"
      calibration: "{results_in}/landuse/calibration.gdx"
      baseline:
        path: "{results_in}/landuse/baseline.gdx"
        if: [{with_baseline: true}, {scenarios: {none: [""]}}]
      scenarios: "{results_in}/landuse/scenarios/{scenarios}.gdx"
