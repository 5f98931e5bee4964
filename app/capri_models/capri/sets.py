"""The model's activities, their groups, and the countries. The codes are CAPRI's."""

GROUPS = {
    "CERE": ("SWHE", "DWHE", "RYEM", "BARL", "OATS", "CORN", "OCER", "PARI"),
    "OILS": ("RAPE", "SUNF", "SOYA", "OOIL"),
    "OAR1": ("PULS", "POTA", "SUGB", "TEXT", "TOBA", "OIND", "OCRO"),
    "PERM": ("TOMA", "OVEG", "APPL", "OFRU", "CITR", "TAGR", "OLIV", "TABO", "TWIN", "NURS", "FLOW"),
    "FODD": ("MAIF", "ROOF", "OFAR", "GRAE", "GRAI"),
    "SETF": ("FALL", "VSET"),
    "DCOW": ("DCOL", "DCOH"),
    "OCAT": ("SCOW", "BULL", "BULH", "HEIL", "HEIH", "HEIR", "CAMF", "CAFF", "CAMR", "CAFR"),
    "PKPL": ("PIGF", "SOWS", "HENS", "POUF"),
    "SHOA": ("SHGM", "SHGF", "OANI"),
}
GROUP_OF = {activity: group for group, members in GROUPS.items() for activity in members}
ACTIVITIES = tuple(GROUP_OF)
ANIMALS = GROUPS["DCOW"] + GROUPS["OCAT"] + GROUPS["PKPL"] + GROUPS["SHOA"]
CROPS = tuple(activity for activity in ACTIVITIES if activity not in ANIMALS)
GRASS = ("GRAE", "GRAI")
IDLE_LAND = GROUPS["SETF"]

RUMINANTS = (*GROUPS["DCOW"], *GROUPS["OCAT"], "SHGM", "SHGF")

# Cereals, protein feeds, other bought feeds, milk products, cows' milk, ewes' milk, straw, and four fodders.
FEEDS = ("FCER", "FPRO", "FOTH", "FMIL", "FCOM", "FSGM", "FSTR", "FGRA", "FMAI", "FOFA", "FROO")
# Fodder is not traded: a region's animals eat what these crops of the region yield.
FODDER_CROPS = {"FGRA": GRASS, "FMAI": ("MAIF",), "FOFA": ("OFAR",), "FROO": ("ROOF",)}

LAND_USERS = {"ARAB": tuple(crop for crop in CROPS if crop not in GRASS), "GRAS": GRASS}

# The groups of the PMP cross terms do not overlap, so this CERE lacks the members of CER2.
PMP_GROUPS = {
    "CERE": ("SWHE", "DWHE", "RYEM", "BARL", "OATS"),
    "CER2": ("CORN", "OCER", "PARI"),
    "OILS": GROUPS["OILS"],
    "FARA": ("MAIF", "ROOF", "OFAR"),
    "OARA": ("PULS", "POTA", "SUGB"),
}

REMAINDER = "_REST"  # after a country's code: the part of it that no region covers

COUNTRIES = (
    *("AL", "AT", "BA", "BE", "BG", "CY", "CZ", "DE", "DK", "EE", "EL", "ES", "FI", "FR", "HR", "HU"),
    *("IE", "IT", "LT", "LU", "LV", "ME", "MK", "MT", "NL", "NO", "PL", "PT", "RO", "RS", "SE", "SI"),
    *("SK", "TR", "UK", "XK"),
)
