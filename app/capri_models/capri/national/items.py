"""What the statistics call things, and which of the model's activities each series stands for."""

from capri_models.capri.sets import GRASS, GROUPS, IDLE_LAND

LEVL, YILD, GROF = "LEVL", "YILD", "GROF"
OUTPUT_ROWS = (LEVL, YILD, GROF)
# Imports, exports, domestic use and additions to stocks, with their signs in the balance of GROF.
BALANCE_SIGNS = {"IMPT": 1.0, "EXPT": -1.0, "DOMM": -1.0, "STCM": -1.0}

EUROSTAT_CROPS = {
    "C1110": "SWHE",
    "C1120": "DWHE",
    "C1200": "RYEM",
    "C1300": "BARL",
    "C1400": "OATS",
    "C1500": "CORN",
    "C1600": "TRIT",
    "C1700": "SORG",
    "C1900": "CNEC",
    "C2000": "PARI",
    "P0000": "PULS",
    "R1000": "POTA",
    "R2000": "SUGB",
    "I1110": "RAPE",
    "I1120": "SUNF",
    "I1130": "SOYA",
    "G3000": "MAIF",
}
EUROSTAT_LAND = {"UAA": "UAAR", "J0000": "GRAS", "PECR": "PECR", "Q0000": "SETF"}
EUROSTAT_MEASURES = {"AR": LEVL, "PR_HU_EU": GROF, "YI_HU_EU": YILD}
OTHER_CEREALS = ("TRIT", "SORG", "CNEC")  # they add up to OCER

_FAO_NAMES = {
    "SWHE": ("Wheat", "Wheat and products"),
    "RYEM": ("Rye", "Rye and products"),
    "BARL": ("Barley", "Barley and products"),
    "OATS": ("Oats",),
    "CORN": ("Maize (corn)", "Maize", "Maize and products"),
    "TRIT": ("Triticale",),
    "SORG": ("Sorghum",),
    "PARI": ("Rice", "Rice, paddy", "Rice and products"),
    "PULS": ("Pulses, Total", "Pulses"),
    "POTA": ("Potatoes", "Potatoes and products"),
    "SUGB": ("Sugar beet",),
    "RAPE": ("Rape or colza seed", "Rapeseed", "Rape and Mustardseed"),
    "SUNF": ("Sunflower seed",),
    "SOYA": ("Soya beans", "Soybeans", "Soyabeans"),
    "DCOW": ("Raw milk of cattle",),
    "PIGF": ("Meat of pig with the bone, fresh or chilled", "Pigmeat"),
}
FAO_ITEMS = {name.upper(): item for item, names in _FAO_NAMES.items() for name in names}
FAO_ELEMENTS = {
    "AREA HARVESTED": LEVL,
    "MILK ANIMALS": LEVL,
    "PRODUCING ANIMALS/SLAUGHTERED": LEVL,
    "YIELD": YILD,
    "YIELD/CARCASS WEIGHT": YILD,
    "PRODUCTION": GROF,
    "STOCK VARIATION": "STCM",
    "IMPORT QUANTITY": "IMPT",
    "EXPORT QUANTITY": "EXPT",
    "DOMESTIC SUPPLY QUANTITY": "DOMM",
}
# How many of each unit make the model's: 1000 ha or head, t per unit, and 1000 t.
FAO_UNITS = {
    LEVL: {"HA": 1e3, "1000 HA": 1.0, "AN": 1e3, "HEAD": 1e3, "1000 AN": 1.0},
    YILD: {"KG/HA": 1e3, "HG/HA": 1e4, "100 G/HA": 1e4, "T/HA": 1.0, "KG/AN": 1e3, "100 G/AN": 1e4},
    GROF: {"T": 1e3, "TONNES": 1e3, "1000 T": 1.0, "1000 TONNES": 1.0},
}
FAO_AREAS = {
    "AL": "Albania",
    "AT": "Austria",
    "BA": "Bosnia and Herzegovina",
    "BE": "Belgium",
    "BG": "Bulgaria",
    "CY": "Cyprus",
    "CZ": "Czechia",
    "DE": "Germany",
    "DK": "Denmark",
    "EE": "Estonia",
    "EL": "Greece",
    "ES": "Spain",
    "FI": "Finland",
    "FR": "France",
    "HR": "Croatia",
    "HU": "Hungary",
    "IE": "Ireland",
    "IT": "Italy",
    "LT": "Lithuania",
    "LU": "Luxembourg",
    "LV": "Latvia",
    "ME": "Montenegro",
    "MK": "North Macedonia",
    "MT": "Malta",
    "NL": "Netherlands",
    "NO": "Norway",
    "PL": "Poland",
    "PT": "Portugal",
    "RO": "Romania",
    "RS": "Serbia",
    "SE": "Sweden",
    "SI": "Slovenia",
    "SK": "Slovakia",
    "TR": "Türkiye",
    "UK": "United Kingdom",
    "XK": "Kosovo",
}

# A series that is not listed stands for the activity of its own name.
MEMBERS = {
    "GRAS": GRASS,
    "SETF": IDLE_LAND,
    "PECR": ("APPL", "OFRU", "CITR", "TAGR", "OLIV", "TABO", "TWIN", "NURS"),
    "DCOW": GROUPS["DCOW"],
}
SERIES_OF = {activity: item for item, members in MEMBERS.items() for activity in members}
