# What the codes in the bundled model's results mean, and the explorer's named views of them.
version: 1

views:
  Farm supply:
    symbol: DATAOUT
    rows: [column]
    columns: [row]
    filters: {region: [ALL], row: [LEVL, YILD, GROF]}
  Income:
    title: Income, 1000 EUR
    symbol: DATAOUT
    rows: [region]
    sort: {descending: false}
    columns: [row]
    filters: {column: [TOTAL], row: [MREV, PRME, TOIN, CO2C, YANI, MGVA]}
  Market balances:
    symbol: DATAOUT
    rows: [row]
    columns: [column]
    filters: {region: [EU], column: [GROF, IMPT, EXPT, HCOM, FEDM, PROC]}
  Prices:
    symbol: DATAOUT
    rows: [row]
    columns: [column]
    filters: {region: [EU], column: [PPRI, CPRI]}
  Trade:
    symbol: p_tradeFlows
    rows: [exporter]
    columns: [product]
    filters: {importer: [EU]}
  Welfare:
    symbol: DATAOUT
    rows: [region]
    sort: {descending: false}
    columns: [row]
    filters: {column: [WELFARE]}
  Emissions:
    symbol: DATAOUT
    rows: [region]
    sort: {descending: false}
    columns: [row]
    filters:
      column: [GHG]
      row: [TOTAL, CH4ENT, CH4MAN, CH4RIC, N2OMAN, N2OSYN, N2OAPP, N2OGRA, N2OAMM, N2OLEA]

labels:
  # Quantities. A unit of an activity is a hectare or a head.
  LEVL: {name: Level, unit: 1000 ha or head, additive: true}
  YILD: {name: Yield, unit: t per ha or head, additive: false}
  GROF: {name: Production, unit: 1000 t or head, additive: true}
  PRIC: {name: Price, unit: EUR per t or head, additive: false}
  RENT: {name: Shadow price, unit: EUR per ha or t, additive: false}
  INTF: {name: Needed, unit: 1000 head, additive: true}
  NTRD: {name: Net trade, unit: 1000 head, additive: true}
  # These are per unit for an activity, and in 1000 EUR for TOTAL, where they add up over regions.
  TOTAL: {additive: true}
  MREV: {name: Revenue, unit: EUR/unit or 1000 EUR}
  PRME: {name: Premiums, unit: EUR/unit or 1000 EUR}
  TOIN: {name: Costs, unit: EUR/unit or 1000 EUR}
  CO2C: {name: Carbon cost, unit: EUR/unit or 1000 EUR}
  YANI: {name: Young-animal gain, unit: EUR/unit or 1000 EUR}
  MGVA: {name: Gross margin, unit: EUR/unit or 1000 EUR}

  # Markets
  p_tradeFlows: {unit: 1000 t, additive: true}
  IMPT: {name: Imports, unit: 1000 t, additive: true}
  EXPT: {name: Exports, unit: 1000 t, additive: true}
  HCOM: {name: Food, unit: 1000 t, additive: true}
  FEDM: {name: Feed, unit: 1000 t, additive: true}
  PROC: {name: Processing, unit: 1000 t, additive: true}
  TRQ: {name: Tariff-rate quota, unit: 1000 t, additive: true}
  PPRI: {name: Producer price, unit: EUR/t, additive: false}
  CPRI: {name: Buyers' price, unit: EUR/t, additive: false}
  TREV: {name: Tariff revenue, unit: 1000 EUR, additive: true}
  QRNT: {name: Quota rent, unit: 1000 EUR, additive: true}
  DTRV: {name: Change in tariff revenue, unit: 1000 EUR, additive: true}
  DQRN: {name: Change in quota rent, unit: 1000 EUR, additive: true}
  CSSP: {name: Change in consumers' surplus, unit: 1000 EUR, additive: true}
  PRSP: {name: Change in processors' surplus, unit: 1000 EUR, additive: true}
  PSSP: {name: Change in other producers' surplus, unit: 1000 EUR, additive: true}
  WELF: {name: Change in market welfare, unit: 1000 EUR, additive: true}

  # Budget and welfare
  BUDGET: {name: Budget, unit: 1000 EUR, additive: true}
  CO2TAX: {name: Carbon revenue, unit: 1000 EUR, additive: true}
  NET: {name: Net spending, unit: 1000 EUR, additive: true}
  WELFARE: {name: Change in welfare, unit: 1000 EUR, additive: true}
  FARMERS: Farmers
  TAXPAYERS: Taxpayers
  MARKET: Markets
  REGIONS: {name: Modelled regions, members: [FARMERS, TAXPAYERS]}

  # Environment
  GHG: {name: Greenhouse gases, unit: 1000 t CO2e, additive: true}
  REFERENCE: {name: In the reference, additive: true}
  CHANGE: {name: Change from the reference, additive: true}
  CH4ENT: {name: Enteric methane, unit: 1000 t CO2e, additive: true}
  CH4MAN: {name: Methane from manure, unit: 1000 t CO2e, additive: true}
  CH4RIC: {name: Methane from rice, unit: 1000 t CO2e, additive: true}
  N2OMAN: {name: N2O from stored manure, unit: 1000 t CO2e, additive: true}
  N2OSYN: {name: N2O from mineral fertiliser, unit: 1000 t CO2e, additive: true}
  N2OAPP: {name: N2O from spread manure, unit: 1000 t CO2e, additive: true}
  N2OGRA: {name: N2O from grazing, unit: 1000 t CO2e, additive: true}
  N2OAMM: {name: N2O from volatilised nitrogen, unit: 1000 t CO2e, additive: true}
  N2OLEA: {name: N2O from leached nitrogen, unit: 1000 t CO2e, additive: true}
  PER_HA: {name: Per hectare, unit: "t CO2e, GJ or kg N", additive: false}
  ENERGY: {name: Energy use, unit: TJ, additive: true}
  DIRECT: {name: Fuel and power, unit: TJ, additive: true}
  MINFER: {name: Mineral fertiliser, additive: true}
  NITROGEN: {name: Nitrogen balance, unit: 1000 t N, additive: true}
  EXCRET: {name: Excreted, unit: 1000 t N, additive: true}
  BIOFIX: {name: Biological fixation, unit: 1000 t N, additive: true}
  ATMOSD: {name: Deposition, unit: 1000 t N, additive: true}
  EXPPRD: {name: Removed with the harvest, unit: 1000 t N, additive: true}
  SURTOT: {name: Surplus, unit: 1000 t N, additive: true}
  LANDUSE: Land use
  UAAR: {name: Agricultural area, unit: 1000 ha, additive: true, members: [ARAB, GRAS]}
  ARAB:
    name: Arable land
    unit: 1000 ha
    additive: true
    members: [CERE, RAPE, SUNF, SOYA, OOIL, PULS, POTA, SUGB, TEXT, TOBA, OIND, OCRO, TOMA, OVEG, APPL, OFRU, CITR,
              TAGR, OLIV, TABO, TWIN, NURS, FLOW, MAIF, ROOF, OFAR, FALL, VSET]
  GRAS: {name: Grassland, unit: 1000 ha, additive: true, members: [GRAE, GRAI]}
  IDLE: {name: Idle land, unit: 1000 ha, additive: true}
  CERE_SHARE: {name: Share of cereals, additive: false}
  GRAS_SHARE: {name: Share of grassland, additive: false}
  IDLE_SHARE: {name: Share of idle land, additive: false}
  LU_PER_HA: {name: Livestock units per hectare, additive: false}
  SHANNON: {name: Crop diversity, additive: false}

  # Crops
  CERE:
    name: Cereals
    unit: 1000 ha
    additive: true
    members: [SWHE, DWHE, RYEM, BARL, OATS, CORN, OCER, PARI]
  SWHE: Soft wheat
  DWHE: Durum wheat
  RYEM: Rye and meslin
  BARL: Barley
  OATS: Oats
  CORN: Grain maize
  OCER: Other cereals
  PARI: Paddy rice
  RAPE: Rapeseed
  SUNF: Sunflower
  SOYA: Soya
  OOIL: Other oilseeds
  PULS: Pulses
  POTA: Potatoes
  SUGB: Sugar beet
  TEXT: Flax and hemp
  TOBA: Tobacco
  OIND: Other industrial crops
  OCRO: Other crops
  TOMA: Tomatoes
  OVEG: Other vegetables
  APPL: Apples, pears and peaches
  OFRU: Other fruit
  CITR: Citrus fruit
  TAGR: Table grapes
  OLIV: Olives for oil
  TABO: Table olives
  TWIN: Wine
  NURS: Nurseries
  FLOW: Flowers
  MAIF: Fodder maize
  ROOF: Fodder roots
  OFAR: Other fodder on arable land
  GRAE: Extensive grassland
  GRAI: Intensive grassland
  FALL: Fallow
  VSET: Voluntary set-aside

  # Animals
  DCOL: Dairy cows, low yield
  DCOH: Dairy cows, high yield
  SCOW: Suckler cows
  BULL: Bull fattening, light
  BULH: Bull fattening, heavy
  HEIL: Heifer fattening, light
  HEIH: Heifer fattening, heavy
  HEIR: Heifer raising
  CAMF: Male calf fattening
  CAFF: Female calf fattening
  CAMR: Male calf raising
  CAFR: Female calf raising
  PIGF: Pig fattening
  SOWS: Sows
  HENS: Laying hens
  POUF: Poultry fattening
  SHGM: Sheep and goats for milk
  SHGF: Sheep and goat fattening
  OANI: Other animals
  YCAM: Young male calves
  YCAF: Young female calves
  YBUL: Young bulls
  YHEI: Young heifers
  YCOW: Young cows
  YPIG: Piglets
  YLAM: Lambs

  # Feeds and products
  FCER: Feed cereals
  FPRO: Protein feeds
  FOTH: Other bought feeds
  FMIL: Milk products as feed
  FCOM: Cows' milk as feed
  FSGM: Ewes' milk as feed
  FSTR: Straw as feed
  FGRA: Grass
  FMAI: Maize as fodder
  FOFA: Other fodder
  FROO: Roots as fodder
  WHEA: Wheat
  MAIZ: Maize
  BEEF: Beef
  PORK: Pork
  POUM: Poultry meat
  EGGS: Eggs
  MILK: Raw milk
  BUTT: Butter
  CHES: Cheese
  SMIP: Skimmed milk powder

  ALL: All modelled regions
  EU: European Union
  ROW: Rest of the world
