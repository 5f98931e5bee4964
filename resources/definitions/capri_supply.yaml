# The bundled model: the supply models and the scenarios.
version: 1
include: [capri_common]

worksteps:
  Generate baseline: [Baseline calibration supply models]
  Run scenario: [Run scenario without market model]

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
    options: {files: "{workspace}/scenarios/*.csv", subfolders: true}
    default: cereal_prices_up
    help: A file of price and premium changes in the workspace's folder "scenarios". Copy one to make your own.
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

tasks:
  Baseline calibration supply models:
    help: >-
      Calibrates each region's programme by positive mathematical programming, solves it, and checks that it
      returns the observed levels.
    python: capri_models.capri.tasks.baseline:calibrate_supply_models
    fan_out: countries
    controls: [countries, base_year, baseline_name, rent_share, solver_settings, all_folders]
    reads:
      database: "{results_in}/capreg/res_{base_year:yy}{countries}.gdx"
      start: {path: "{restart_in}/baseline/start_2{base_year:yy}{base_year:yy}{countries}.gdx", optional: true}
    writes:
      result: "{results_out}/capmod/res_2_{base_year:yy}{base_year:yy}{baseline_name:flat}{countries}.gdx"
      parameters: "{results_out}/baseline/pmppar_2{base_year:yy}{base_year:yy}{countries}.gdx"
      start: "{restart_out}/baseline/start_2{base_year:yy}{base_year:yy}{countries}.gdx"

  Run scenario without market model:
    help: Solves the calibrated regional models at the scenario's prices and premiums. Prices do not react.
    python: capri_models.capri.tasks.simulation:run_supply_scenario
    fan_out: countries
    controls:
      [countries, base_year, scenario, result_type, use_extra_changes, extra_changes, solver_settings, all_folders]
    reads:
      parameters: "{results_in}/baseline/pmppar_2{base_year:yy}{base_year:yy}{countries}.gdx"
      scenario: "{workspace}/scenarios/{scenario}.csv"
      start:
        path: "{restart_in}/capmod/start_2_{base_year:yy}{base_year:yy}{scenario:flat}{result_type:flat}{countries}.gdx"
        optional: true
    writes:
      result: "{results_out}/capmod/res_2_{base_year:yy}{base_year:yy}{scenario:flat}{result_type:flat}{countries}.gdx"
      start: "{restart_out}/capmod/start_2_{base_year:yy}{base_year:yy}{scenario:flat}{result_type:flat}{countries}.gdx"
