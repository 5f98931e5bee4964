# The bundled model: the supply models and the scenarios.
version: 1
include: [capri_common]

worksteps:
  Generate baseline: [Baseline calibration supply models]
  Run scenario:
    - Run scenario with market model
    - Run scenario without market model
    - Run scenario only with market model

controls:
  baseline_name:
    type: text
    title: Scenario description
    tab: General settings
    default: baseline_cal
    required: true
    help: The name of the calibration's result. The calibration itself changes no price or premium.
  rent_share:
    type: number
    title: Lowest land rent as share of the gross margin
    tab: General settings
    default: 0.5
    min: 0
    max: 1
    step: 0.05
    help: >-
      The calibrated rent of a land type is at least this share of its mean gross margin. The higher the rent,
      the further prices or premiums can fall before land is abandoned.
  scenario:
    type: choice
    title: Scenario description
    tab: General settings
    options: {files: "{workspace}/scenarios/*.yaml", subfolders: true}
    default: cereal_prices_up
    help: A file of changes from the baseline, in the workspace's folder "scenarios". Copy one to make your own.
  result_type:
    type: text
    title: Additional result type identifier
    tab: General settings
    help: Added to the result's name after the scenario, so that several runs of one scenario are all kept.
  use_extra_changes:
    type: flag
    title: Additional price and premium changes
    tab: Additional changes
    default: false
    help: Change prices and premiums in every region, on top of what the scenario does.
  extra_changes:
    type: table
    title: Changes by activity group in per cent
    tab: Additional changes
    show_if: {use_extra_changes: true}
    rows:
      - CERE "Cereals"
      - OILS "Oilseeds"
      - OAR1 "Other arable crops"
      - PERM "Vegetables and permanent crops"
      - FODD "Fodder"
      - SETF "Fallow and set-aside"
      - DCOW "Dairy cows"
      - OCAT "Other cattle"
      - PKPL "Pigs and poultry"
      - SHOA "Sheep and other animals"
    columns: [price "Price", premium "Premium"]
    default: 0
    min: -100
    max: 1000
    help: These multiply the scenario's values. 10 here and 20 in the scenario make 32 per cent.
  supply_young_animals:
    type: file
    title: Young-animal coefficients
    tab: General settings
    filter: "*.csv *.xlsx"
    base: "{workspace}"
    help: Your own table of the young animals that each activity delivers and needs. Empty means assumed defaults.
  supply_abatement:
    type: flag
    title: GHG abatement technology
    tab: Emissions
    default: false
    help: Farmers may abate emissions, even if the scenario does not say so. They do only under a carbon price.
  supply_other_reference:
    type: flag
    title: Non-default reference scenario for carbon accounting
    tab: Emissions
    default: false
    help: Compare the emissions with those of another result. The default is the baseline of the same year.
  supply_reference:
    type: file
    title: Reference scenario for carbon accounting
    tab: Emissions
    filter: "*.gdx"
    base: "{results_in}/capmod"
    default: res_2_1717reference
    enable_if: {supply_other_reference: true}
    help: A result in the folder capmod that holds the same regions. It may be of another year.
  supply_iterations:
    type: number
    title: Number of iterations
    tab: Solver
    integer: true
    default: 99
    min: 1
    max: 999
    help: The run fails if supply and markets do not agree after this many rounds.
  supply_tolerance:
    type: number
    title: Convergence tolerance
    tab: Solver
    default: 1e-10
    min: 1e-12
    max: 0.1
    help: >-
      The run ends when no market price would move by more than this share of its baseline value, and no
      young-animal balance is open by more than this share of its volume.
  supply_tracking:
    type: flag
    title: Iteration tracking
    tab: Solver
    default: true
    help: Plot each iteration's gaps while the job runs.
  supply_threads:
    type: flag
    title: Generate GAMS child processes on different threads
    tab: Solver
    default: false
    help: Solve the regions on the job's threads. The results are the same. The title is CAPRI's; no GAMS runs.

groups:
  supply_scenario:
    [countries, base_year, simulation_years, eu_composition, result_type, supply_young_animals,
     use_extra_changes, extra_changes]
  supply_iteration:
    [supply_abatement, supply_other_reference, supply_reference, supply_iterations, supply_tolerance,
     supply_tracking, supply_threads]

tasks:
  Baseline calibration supply models:
    help: >-
      Calibrates each region's programme to each year's projection and to the supply elasticities, solves it,
      and checks that it returns those levels.
    python: capri_models.capri.tasks.baseline:calibrate_supply_models
    fan_out: countries
    controls:
      [countries, base_year, simulation_years, baseline_name, rent_share, supply_young_animals, solver_settings,
       all_folders]
    reads:
      database: "{results_in}/capreg/res_{base_year:yy}{countries}.gdx"
      # The base year needs no projection.
      trends: {path: "{results_in}/baseline/trends_{base_year:yy}{simulation_years:yy}.gdx", optional: true}
      young_animals: {path: "{supply_young_animals}", optional: true}
      start: {path: "{restart_in}/baseline/start_2{base_year:yy}{simulation_years:yy}{countries}.gdx", optional: true}
    writes:
      result: "{results_out}/capmod/res_2_{base_year:yy}{simulation_years:yy}{baseline_name:flat}{countries}.gdx"
      parameters: "{results_out}/baseline/pmppar_2{base_year:yy}{simulation_years:yy}{countries}.gdx"
      start: "{restart_out}/baseline/start_2{base_year:yy}{simulation_years:yy}{countries}.gdx"

  Run scenario with market model:
    help: >-
      Iterates the regional models, the young-animal markets and the market model until they agree.
      First make the baseline of its years, with the batch file build_database_and_baseline.txt.
    python: capri_models.capri.tasks.simulation:run_scenario_with_market
    controls:
      [{use: scenario, default: premium_cut}, supply_scenario, supply_iteration, solver_settings, all_folders]
    reads:
      parameters: "{results_in}/baseline/pmppar_2{base_year:yy}{simulation_years:yy}{countries}.gdx"
      market: "{results_in}/baseline/data_market_{base_year:yy}{simulation_years:yy}.gdx"
      scenario: "{workspace}/scenarios/{scenario}.yaml"
      young_animals: {path: "{supply_young_animals}", optional: true}
      reference: {path: "{supply_reference:.gdx}", if: {supply_other_reference: true}}
      start:
        path: "{restart_in}/capmod/start_2_{base_year:yy}{simulation_years:yy}{scenario:flat}{result_type:flat}.gdx"
        optional: true
    writes:
      result: "{results_out}/capmod/res_2_{base_year:yy}{simulation_years:yy}{scenario:flat}{result_type:flat}.gdx"
      start: "{restart_out}/capmod/start_2_{base_year:yy}{simulation_years:yy}{scenario:flat}{result_type:flat}.gdx"

  Run scenario without market model:
    help: >-
      Solves the regional models and clears the young-animal markets. Other prices do not react.
      First make the baseline of its years, with the batch file build_database_and_baseline.txt.
    python: capri_models.capri.tasks.simulation:run_supply_scenario
    controls:
      [scenario, supply_scenario, supply_iteration, solver_settings, all_folders]
    reads:
      parameters: "{results_in}/baseline/pmppar_2{base_year:yy}{simulation_years:yy}{countries}.gdx"
      scenario: "{workspace}/scenarios/{scenario}.yaml"
      young_animals: {path: "{supply_young_animals}", optional: true}
      reference: {path: "{supply_reference:.gdx}", if: {supply_other_reference: true}}
      start:
        path: "{restart_in}/capmod/start_2_{base_year:yy}{simulation_years:yy}{scenario:flat}{result_type:flat}.gdx"
        optional: true
    writes:
      result: "{results_out}/capmod/res_2_{base_year:yy}{simulation_years:yy}{scenario:flat}{result_type:flat}.gdx"
      start: "{restart_out}/capmod/start_2_{base_year:yy}{simulation_years:yy}{scenario:flat}{result_type:flat}.gdx"

  Run scenario only with market model:
    help: >-
      Solves the market model alone. The selected countries' calibration gives the EU's supply slopes.
      First make the baseline of its years, with the batch file build_database_and_baseline.txt.
    python: capri_models.capri.tasks.simulation:run_market_scenario
    controls:
      [{use: scenario, default: tariff_cut}, supply_scenario, supply_abatement, solver_settings, all_folders]
    reads:
      parameters: "{results_in}/baseline/pmppar_2{base_year:yy}{simulation_years:yy}{countries}.gdx"
      market: "{results_in}/baseline/data_market_{base_year:yy}{simulation_years:yy}.gdx"
      scenario: "{workspace}/scenarios/{scenario}.yaml"
      young_animals: {path: "{supply_young_animals}", optional: true}
      start:
        path: "{restart_in}/capmod/start_2_{base_year:yy}{simulation_years:yy}{scenario:flat}{result_type:flat}.gdx"
        optional: true
    writes:
      result: "{results_out}/capmod/res_2_{base_year:yy}{simulation_years:yy}{scenario:flat}{result_type:flat}.gdx"
      start: "{restart_out}/capmod/start_2_{base_year:yy}{simulation_years:yy}{scenario:flat}{result_type:flat}.gdx"
