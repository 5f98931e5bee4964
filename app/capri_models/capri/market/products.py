"""The market's products and blocs, and how the regional models' outputs and feeds map to them."""

CEREALS = ("WHEA", "BARL", "MAIZ", "OCER")
OILSEEDS = ("RAPE", "SUNF", "SOYA")
DAIRY = ("BUTT", "SMIP", "CHES")
MEATS = ("BEEF", "PORK", "POUM")
OTHER_CROPS = ("POTA", "PULS", "TOMA", "OVEG", "APPL", "OFRU", "CITR")
ANIMAL_PRODUCTS = (*MEATS, "EGGS", "MILK", *DAIRY)
PRODUCTS = (*CEREALS, *OILSEEDS, *OTHER_CROPS, *ANIMAL_PRODUCTS)
PRODUCT_GROUPS = {"CERE": CEREALS, "OILS": OILSEEDS, "MEAS": MEATS, "MILC": DAIRY}

# The product whose price an activity's main output follows. Any other activity's price is given.
PRODUCT_OF = {
    **dict.fromkeys(("SWHE", "DWHE"), "WHEA"),
    **dict.fromkeys(("RYEM", "OATS", "OCER"), "OCER"),
    "BARL": "BARL",
    "CORN": "MAIZ",
    **{crop: crop for crop in (*OILSEEDS, *OTHER_CROPS)},
    **dict.fromkeys(("DCOL", "DCOH"), "MILK"),
    **dict.fromkeys(("BULL", "BULH", "HEIL", "HEIH", "CAMF", "CAFF"), "BEEF"),
    "PIGF": "PORK",
    "POUF": "POUM",
    "HENS": "EGGS",
}

# The assumed value shares of the products in each traded feed.
FEED_PRODUCTS = {
    "FCER": {"WHEA": 0.35, "BARL": 0.25, "MAIZ": 0.28, "OCER": 0.12},
    "FPRO": {"SOYA": 0.6, "RAPE": 0.22, "SUNF": 0.12, "PULS": 0.06},
    "FMIL": {"SMIP": 1.0},
}

EU, UK, REST_OF_WORLD = "EU", "UK", "ROW"
BLOCS = (
    *(EU, UK, "ARG", "AUS", "BGD", "BRA", "CAN", "CHN", "ETH", "IDN", "IND", "JPN", "KOR", "MAR", "MEX"),
    *("NGA", "NZL", "PAK", "RUS", "THA", "TUR", "UKR", "USA", "VNM", "ZAF", REST_OF_WORLD),
)
EU27 = (
    *("AT", "BE", "BG", "CY", "CZ", "DE", "DK", "EE", "EL", "ES", "FI", "FR", "HR", "HU"),
    *("IE", "IT", "LT", "LU", "LV", "MT", "NL", "PL", "PT", "RO", "SE", "SI", "SK"),
)


def bloc_of(country: str, blocs: tuple[str, ...]) -> str:
    """The one of `blocs` whose prices the country's farmers get."""
    if country == "UK":
        return UK if UK in blocs else EU
    if country == "TR" and "TUR" in blocs:
        return "TUR"
    return EU if country in EU27 else REST_OF_WORLD
