# The settings that several tasks of the bundled model share.
version: 1
include: [folders]

controls:
  countries:
    type: multichoice
    title: Countries
    tab: General settings
    default: all
    required: true
    help: The list holds the countries that the data has.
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
  solver:
    type: choice
    title: Solver
    tab: Solver
    options:
      - HiGHS "Active set or Newton"
      - PIQP "Interior point or Broyden"
      - Pyomo "HiGHS through the Pyomo equations (slower)"
    default: HiGHS
    help: >-
      Two independent families of methods, so the difference between their results shows the numerical error.
      Some tasks use the model's own method of that family in place of the library.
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
  simulation_years:
    type: multichoice
    title: Simulation years
    tab: General settings
    options: [2017, 2020, 2025, 2030, 2035, 2040, 2045, 2050]
    default: 2017
    required: true
    help: Each year gets a result of its own. The base year is one of them.
  eu_composition:
    type: choice
    title: EU regional composition
    tab: General settings
    options: [EU28 "The UK is inside the EU's market", BREXIT "The UK is a market of its own"]
    default: EU28

groups:
  solver_settings: [solver, solver_tolerance, random_restart]
