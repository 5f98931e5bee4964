# The bundled general equilibrium model. docs/cge.md describes it.
version: 1
name: General equilibrium model
include: [folders, cge_results, stability_tasks, release_tasks]

worksteps:
  Installation: []
  Data: [Build database, Write input tables]
  Calibration: [Calibrate model]
  Diagnostics:
    - Count equations
    - Check residuals
    - Check homogeneity
    - Check Walras's law
    - Check balances
    - Check no-shock run
  Baseline: [Run baseline]
  Scenario: [Run scenario, Run comparative statics]
  Tests and Reporting: []

controls:
  matrix_file:
    type: file
    title: Matrix file
    tab: General settings
    filter: "*.csv *.xlsx *.gdx"
    help: >-
      One social accounting matrix, in which rows receive and columns pay. Empty means the data folder or, without
      one, a synthetic world.
  base_year:
    type: number
    title: Base year
    tab: General settings
    integer: true
    default: 2020
    min: 1900
    max: 2200
    help: The year of your matrix. A data folder's about.csv overrides it, and the synthetic world begins in 2020.
  balance:
    type: flag
    title: Balance the matrix
    tab: General settings
    default: false
    help: Lists each changed cell in balancing.csv. Without this, a matrix that is out of balance is refused.
  mapping_file:
    type: file
    title: Aggregation file
    tab: General settings
    filter: "*.csv *.xlsx"
    help: A table with the columns set (region, sector or factor), member and aggregate. Empty keeps all the detail.
  synthetic_regions:
    type: number
    title: Regions
    tab: Synthetic world
    integer: true
    default: 3
    min: 1
    max: 32
    help: A single region trades with a rest of the world. With a matrix file or a data folder, this tab is not used.
  synthetic_sectors:
    type: number
    title: Sectors
    tab: Synthetic world
    integer: true
    default: 6
    min: 2
    max: 32
    help: Each makes one good.
  synthetic_seed:
    type: number
    title: Seed
    tab: Synthetic world
    integer: true
    default: 0
    min: 0
    max: 1000000000
    help: The same seed and size give the same world.
  tables_folder:
    type: folder
    title: Folder for the tables
    tab: General settings
    default: cge_tables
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
    default: 2035
    min: 1900
    max: 2200
    help: The periods run from the data's base year to this one. Scenarios take the baseline's years.
  period_length:
    type: number
    title: Years in a period
    tab: General settings
    integer: true
    default: 5
    min: 1
    max: 10
    help: Periods end in the years that this number divides, so 5 leads from 2019 to 2020, 2025 and so on.
  energy_efficiency:
    type: number
    title: Gain in energy efficiency
    label: Gain in energy efficiency (% a year)
    tab: General settings
    default: 1
    min: -5
    max: 10
    step: 0.1
    help: The same output needs this much less energy each year, whatever the prices.
  scenario:
    type: choice
    title: Scenario description
    tab: General settings
    options: {files: "{workspace}/scenarios/*.yaml"}
    default: tariff_removal
    help: A file in the workspace's folder "scenarios". Copy one to make your own.
  from_baseline:
    type: flag
    title: Start from the saved baseline
    tab: General settings
    default: false
    help: >-
      Each year starts from the baseline's solution. Otherwise it starts from this scenario's last solution in the
      restart folder or, without one, from the period before. The result is the same.
  with_baseline:
    type: flag
    title: Baseline
    tab: General settings
    default: true
    help: Check the baseline, which must have run.
  scenarios:
    type: multichoice
    title: Scenarios
    tab: General settings
    options: {files: "{workspace}/scenarios/*.yaml"}
    default: ""
    help: Check these results of "Run scenario".
  statics:
    type: multichoice
    title: Comparative statics
    tab: General settings
    options: {files: "{workspace}/scenarios/*.yaml"}
    default: ""
    help: Check these results of "Run comparative statics".
  fiscal:
    type: choice
    title: Fiscal closure
    tab: Closure
    options:
      - fixed_saving_and_spending "The direct tax adjusts"
      - fixed_saving "Spending adjusts"
      - fixed_spending "Saving adjusts"
      - flexible_saving "Saving adjusts, and spending follows GDP"
    default: fixed_saving_and_spending
    help: What balances the government's budget.
  investment:
    type: choice
    title: Investment closure
    tab: Closure
    options:
      - savings_driven "Investment follows savings"
      - investment_driven "Private saving adjusts"
    default: savings_driven
    help: What makes savings equal investment.
  foreign:
    type: choice
    title: Foreign closure
    tab: Closure
    options:
      - fixed_foreign_saving "Exchange rate adjusts"
      - share_of_gdp "Foreign saving grows with GDP"
      - fixed_real_exchange_rate "Foreign saving adjusts"
    default: fixed_foreign_saving
    help: What balances each region's payments with the others.
  numeraire:
    type: choice
    title: Numeraire
    tab: Closure
    options: [consumer_prices, wage, world_prices]
    default: consumer_prices
    help: The price in which all others are measured.
  fix:
    type: text
    title: Also fix
    tab: Closure
    help: Further variables that are given, as name or name[label,label], with semicolons between them.
  free:
    type: text
    title: Also free
    tab: Closure
    help: Given variables that become unknowns. Free as many as you fix.
  solver:
    type: choice
    title: Solver
    tab: Solver
    options:
      - Newton "New derivatives in each iteration"
      - Broyden "Secant updates of the derivatives"
    default: Newton
    help: The difference between the results of the two methods shows the numerical error.
  random_restart:
    type: flag
    title: Replace restart values with random numbers (where possible)
    tab: Solver
    default: false
    help: Disturb each period's start values at random. A stable model gives the same results.

groups:
  synthetic_world: [synthetic_regions, synthetic_sectors, synthetic_seed]
  closure: [fiscal, investment, foreign, numeraire, fix, free]
  solver_settings: [solver, random_restart]
  runs: [with_baseline, scenarios, statics]

tasks:
  Build database:
    help: >-
      Reads the social accounting matrices, checks that they balance, and aggregates them. Without a matrix file or a
      data folder it makes a synthetic world.
    python: capri_models.cge.tasks.data:build_database
    controls: [matrix_file, base_year, balance, mapping_file, synthetic_world, override_results_out]
    reads:
      matrix: {path: "{matrix_file}", if: {matrix_file: {none: [""]}}}
      mapping: {path: "{mapping_file}", if: {mapping_file: {none: [""]}}}
      tables: {path: "{dat}/*.csv", optional: true}
      workbooks: {path: "{dat}/*.xlsx", optional: true}
      gdx_files: {path: "{dat}/*.gdx", optional: true}
    writes:
      data: "{results_out}/cge/data.gdx"
      changes: "{results_out}/cge/balancing.csv"

  Write input tables:
    help: >-
      Writes the database as CSV tables. Fill them with your own numbers, and make their folder the data folder.
    python: capri_models.cge.tasks.data:write_input_tables
    controls: [tables_folder, overwrite, override_results_in]
    reads:
      data: "{results_in}/cge/data.gdx"
    writes:
      tables: "{tables_folder}/*"

  Calibrate model:
    help: >-
      Finds the shares and tax rates under which the base year is an equilibrium, and writes them with the
      elasticities for you to inspect. Every run calibrates in the same way.
    python: capri_models.cge.tasks.running:calibrate_model
    controls: [result_folders]
    reads:
      data: "{results_in}/cge/data.gdx"
    writes:
      calibration: "{results_out}/cge/calibration.gdx"
      parameters: "{results_out}/cge/parameters.csv"

  Count equations:
    help: The closure must leave as many unknowns as equations, and an equation for each unknown.
    python: capri_models.cge.tasks.checking:count_equations
    controls: [closure, override_results_in]
    reads:
      data: "{results_in}/cge/data.gdx"

  Check residuals:
    help: Every equation must hold at the base year's values. The report lists the largest residual of each.
    python: capri_models.cge.tasks.checking:check_residuals
    controls: [closure, override_results_in]
    reads:
      data: "{results_in}/cge/data.gdx"

  Check homogeneity:
    help: Solves a scenario again with a higher numeraire. All prices must rise in step, and no quantity may move.
    python: capri_models.cge.tasks.checking:check_homogeneity
    controls: [scenario, closure, solver_settings, override_results_in]
    reads:
      scenario: "{workspace}/scenarios/{scenario}.yaml"
      data: "{results_in}/cge/data.gdx"

  Check Walras's law:
    help: The one balance that the model leaves out must hold by itself, in every year of the chosen results.
    python: capri_models.cge.tasks.checking:check_walras
    controls: [runs, override_results_in]
    reads:
      data: "{results_in}/cge/data.gdx"
      baseline: {path: "{results_in}/cge/baseline.gdx", if: {with_baseline: true}}
      scenarios: "{results_in}/cge/scenarios/{scenarios}.gdx"
      statics: "{results_in}/cge/statics/{statics}.gdx"

  Check balances:
    help: Each account of the matrix and each macro balance must close, in every year of the chosen results.
    python: capri_models.cge.tasks.checking:check_balances
    controls: [runs, override_results_in]
    reads:
      data: "{results_in}/cge/data.gdx"
      baseline: {path: "{results_in}/cge/baseline.gdx", if: {with_baseline: true}}
      scenarios: "{results_in}/cge/scenarios/{scenarios}.gdx"
      statics: "{results_in}/cge/statics/{statics}.gdx"

  Check no-shock run:
    help: A scenario without a shock must give the baseline back. Run the baseline first.
    python: capri_models.cge.tasks.checking:check_no_shock
    controls: [solver_settings, override_results_in]
    reads:
      data: "{results_in}/cge/data.gdx"
      baseline: "{results_in}/cge/baseline.gdx"

  Run baseline:
    help: Solves one period after the other, and finds the productivity under which GDP grows as the data says.
    python: capri_models.cge.tasks.running:run_baseline
    controls: [last_year, period_length, energy_efficiency, closure, solver_settings, all_folders]
    reads:
      data: "{results_in}/cge/data.gdx"
      start: {path: "{restart_in}/cge/baseline.gdx", optional: true}
    writes:
      result: "{results_out}/cge/baseline.gdx"
      cube: "{results_out}/cge/baseline_cube.csv"
      matrices: "{results_out}/cge/baseline_sam.csv"
      start: "{restart_out}/cge/baseline.gdx"

  Run scenario:
    help: >-
      Solves the baseline's years with a scenario's shocks, under the baseline's closure and productivity. To compare
      the two, open baseline.gdx in the explorer and add this result.
    python: capri_models.cge.tasks.running:run_scenario
    controls: [scenario, from_baseline, solver_settings, all_folders]
    reads:
      scenario: "{workspace}/scenarios/{scenario}.yaml"
      data: "{results_in}/cge/data.gdx"
      baseline: "{results_in}/cge/baseline.gdx"
      start: {path: "{restart_in}/cge/scenarios/{scenario}.gdx", optional: true}
    writes:
      result: "{results_out}/cge/scenarios/{scenario}.gdx"
      cube: "{results_out}/cge/scenarios/{scenario}_cube.csv"
      matrices: "{results_out}/cge/scenarios/{scenario}_sam.csv"
      start: "{restart_out}/cge/scenarios/{scenario}.gdx"

  Run comparative statics:
    help: >-
      Applies a scenario's shocks to the base year, and needs no baseline. Of a path over time, the last value counts.
      The result has "base" and "shock" in the place of years.
    python: capri_models.cge.tasks.running:run_comparative_statics
    controls: [scenario, closure, solver_settings, result_folders]
    reads:
      scenario: "{workspace}/scenarios/{scenario}.yaml"
      data: "{results_in}/cge/data.gdx"
    writes:
      result: "{results_out}/cge/statics/{scenario}.gdx"
      cube: "{results_out}/cge/statics/{scenario}_cube.csv"
      matrices: "{results_out}/cge/statics/{scenario}_sam.csv"
