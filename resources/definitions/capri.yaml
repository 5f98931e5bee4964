# The bundled open model. docs/model.md describes it.
version: 1
name: CAPRI open model
include: [folders, stability_tasks, release_tasks]

worksteps:
  Installation: []
  Build database: [Build regional database]
  Generate baseline: [Baseline calibration supply models]
  Run scenario: [Run scenario without market model]
  Tests and Reporting: []

controls:
  countries:
    type: multichoice
    title: Countries
    tab: General settings
    default: all
    required: true
    help: Each country is a job of its own. The list holds the countries that the data has.
    options:
      present_in: "{dat}/sources/capreg/capreg_levels.csv"
      otherwise: [AT, DE, FR, NL, NO]
      items:
        - {code: AL, text: Albania, aliases: [AL000000]}
        - {code: AT, text: Austria, aliases: [AT000000]}
        - {code: BE, text: Belgium, aliases: [BL000000]}
        - {code: BA, text: Bosnia and Herzegovina, aliases: [BA000000]}
        - {code: BG, text: Bulgaria, aliases: [BG000000]}
        - {code: HR, text: Croatia, aliases: [HR000000]}
        - {code: CY, text: Cyprus, aliases: [CY000000]}
        - {code: CZ, text: Czech Republic, aliases: [CZ000000]}
        - {code: DK, text: Denmark, aliases: [DK000000]}
        - {code: EE, text: Estonia, aliases: [EE000000]}
        - {code: FI, text: Finland, aliases: [FI000000]}
        - {code: FR, text: France, aliases: [FR000000]}
        - {code: DE, text: Germany, aliases: [DE000000]}
        - {code: EL, text: Greece, aliases: [EL000000]}
        - {code: HU, text: Hungary, aliases: [HU000000]}
        - {code: IE, text: Ireland, aliases: [IR000000]}
        - {code: IT, text: Italy, aliases: [IT000000]}
        - {code: XK, text: Kosovo, aliases: [KO000000]}
        - {code: LV, text: Latvia, aliases: [LV000000]}
        - {code: LT, text: Lithuania, aliases: [LT000000]}
        - {code: LU, text: Luxembourg, aliases: [BL000000]}
        - {code: MT, text: Malta, aliases: [MT000000]}
        - {code: ME, text: Montenegro, aliases: [MO000000]}
        - {code: NL, text: Netherlands, aliases: [NL000000]}
        - {code: MK, text: North Macedonia, aliases: [MK000000]}
        - {code: NO, text: Norway, aliases: [NO000000]}
        - {code: PL, text: Poland, aliases: [PL000000]}
        - {code: PT, text: Portugal, aliases: [PT000000]}
        - {code: RO, text: Romania, aliases: [RO000000]}
        - {code: RS, text: Serbia, aliases: [CS000000]}
        - {code: SK, text: Slovakia, aliases: [SK000000]}
        - {code: SI, text: Slovenia, aliases: [SI000000]}
        - {code: ES, text: Spain, aliases: [ES000000]}
        - {code: SE, text: Sweden, aliases: [SE000000]}
        - {code: TR, text: Turkey, aliases: [TUR]}
        - {code: UK, text: United Kingdom, aliases: [UK000000]}
  base_year:
    type: choice
    title: Base year
    tab: General settings
    options: [2017]
    default: 2017
    help: The year of the data. It selects the data's year folder, and is part of each result's name.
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
  solver:
    type: choice
    title: Solver
    tab: Solver
    options:
      - HiGHS "Active set"
      - PIQP "Interior point"
      - Pyomo "HiGHS through the Pyomo equations (slower)"
    default: HiGHS
    help: HiGHS and PIQP share no code, so the difference between their results shows the numerical error.
  solver_tolerance:
    type: number
    title: Solver tolerance
    tab: Solver
    default: 1e-6
    min: 1e-9
    max: 1000
    help: >-
      A model is solved again from its last solution until no variable moves by more than this
      (1000 ha, 1000 head, or a share of revenue).
  random_restart:
    type: flag
    title: Replace restart values with random numbers (where possible)
    tab: Solver
    default: false
    help: Move each start value by up to half of its typical size. A stable model gives the same results.

groups:
  solver_settings: [solver, solver_tolerance, random_restart]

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
