"""How CAPRI's activities map to this model's, and every figure that CAPRI's data lacks."""

from typing import NamedTuple


class Good(NamedTuple):
    activities: tuple[str, ...]  # whose main output it is
    traded_as: tuple[str, ...]  # in CAPRI's trade matrix; without any it is not traded
    calories: float  # kcal/kg, assumed
    income_elasticity: float  # assumed


class Animal(NamedTuple):
    species: str
    role: str
    system: str
    weights: dict[str, float]  # TLU of 250 kg for a standing head (poultry: 1000 head), assumed


CROP_GOODS = {
    "wheat": Good(("SWHE", "DWHE"), ("WHEA",), 3300, 0.1),
    "barley": Good(("BARL",), ("BARL",), 3300, 0.1),
    "maize": Good(("CORN",), ("MAIZ",), 3500, 0.1),
    "other_cereals": Good(("RYEM", "OATS", "OCER"), ("OCER",), 3300, 0.0),
    "paddy": Good(("PARI",), (), 2800, 0.1),
    "rapeseed": Good(("RAPE",), ("RAPE",), 4900, 0.4),
    "sunflower": Good(("SUNF",), ("SUNF",), 3100, 0.4),
    "soya": Good(("SOYA",), ("SOYA",), 3400, 0.4),
    "pulses": Good(("PULS",), ("PULS",), 3400, 0.1),
    "potatoes": Good(("POTA",), ("POTA",), 700, 0.1),
    "sugar_beet": Good(("SUGB",), (), 700, 0.1),
    "vegetables": Good(("TOMA", "OVEG"), ("TOMA", "OVEG"), 250, 0.3),
    "fruit": Good(("APPL", "OFRU", "CITR", "TAGR"), ("APPL", "OFRU", "CITR"), 450, 0.4),
    "olives": Good(("OLIV", "TABO"), (), 1700, 0.3),
    "wine": Good(("TWIN",), (), 0, 0.3),
    "other_crops": Good(("OOIL", "OIND", "TEXT", "TOBA", "NURS", "FLOW", "OCRO"), (), 0, 0.3),
}
ANIMAL_GOODS = {
    "milk": Good(("DCOL", "DCOH"), (), 610, 0.2),
    "beef": Good(("BULL", "BULH", "HEIL", "HEIH", "CAMF", "CAFF"), ("BEEF",), 1900, 0.4),
    "sheep_milk": Good(("SHGM",), (), 900, 0.2),
    "sheep_meat": Good(("SHGF",), (), 2100, 0.4),
    "pork": Good(("PIGF",), ("PORK",), 2400, 0.3),
    "poultry_meat": Good(("POUF",), ("POUM",), 1400, 0.5),
    "eggs": Good(("HENS",), ("EGGS",), 1400, 0.3),
}
GOODS = CROP_GOODS | ANIMAL_GOODS
FEED_GOODS = {
    "FCER": ("wheat", "barley", "maize", "other_cereals"),
    "FPRO": ("rapeseed", "sunflower", "soya", "pulses"),
}
ROUGHAGES = ("FGRA", "FMAI", "FOFA", "FROO")
DRY_MATTER = {"FCER": 0.89, "FPRO": 0.84, "FGRA": 0.22, "FMAI": 0.28, "FOFA": 0.359, "FROO": 0.11}  # CAPRI's

_BEEF_HERD = {"SCOW": 2.4} | dict.fromkeys(("BULL", "BULH", "HEIL", "HEIH"), 1.6)
ANIMALS = {
    "dairy_cows": Animal("cattle", "dairy", "mixed", {"DCOL": 2.4, "DCOH": 2.4}),
    "heifers": Animal("cattle", "replacement", "mixed", {"HEIR": 1.6, "CAFR": 0.6}),
    "beef_cattle": Animal(
        "cattle", "other", "mixed", _BEEF_HERD | dict.fromkeys(("CAMF", "CAFF", "CAMR"), 0.6)
    ),
    "sheep_and_goats": Animal("small_ruminant", "other", "grazing", {"SHGM": 0.24, "SHGF": 0.1}),
    "pigs": Animal("pig", "other", "industrial", {"SOWS": 0.8, "PIGF": 0.25}),
    "laying_hens": Animal("poultry", "other", "industrial", {"HENS": 7.2}),
    "broilers": Animal("poultry", "other", "industrial", {"POUF": 4.0}),
}

USD_PER_EUR = 1.13
CROP_SYSTEM = "high_input"
LARGEST_GRASS_YIELD = 25.0  # t/ha; what the herds of a unit eat beyond it becomes a residual
LAND_RENT = 200.0  # USD/ha
CARBON = {"cropland": 0.0, "grassland": 10.0, "unmanaged_forest": 250.0, "other_natural": 30.0}  # t CO2/ha
# The share of the old cover that may change in a year, and the cost of the first hectare in USD.
TRANSITIONS = {
    ("grassland", "cropland"): (0.005, 50.0),
    ("cropland", "grassland"): (0.005, 50.0),
    ("other_natural", "cropland"): (0.005, 100.0),
    ("other_natural", "grassland"): (0.005, 50.0),
    ("cropland", "other_natural"): (0.005, 10.0),
    ("grassland", "other_natural"): (0.005, 10.0),
    ("unmanaged_forest", "cropland"): (0.0005, 400.0),
}
CONVERSION_RISE = 4.0  # times the cost of the first hectare
TRANSPORT_SHARE = 0.1  # of the price
TRADE_COST_SHARES = {"within": 0.05, "overseas": 0.1}  # of the exporter's price
NEW_ROUTE_SHARE = 0.1  # of the smaller market's use, in a period
LARGEST_FEED_SHARE = 0.8  # of a product's use
PRICE_ELASTICITY = -0.3  # of the products for which the data has none
GROWTH = {"population": 0.0, "income": 0.013, "crop_yield": 0.005, "livestock_yield": 0.005}  # in a year
LAST_YEAR = 2100

NOTES = (
    "From CAPRI's data: land, crop areas, yields, herds, feed, prices, part of the costs and demand "
    "elasticities, and the EU's net trade and tariffs.",
    "Assumed, not data: management systems, livestock units, the mix of feed, each country's demand and "
    "trade, most costs, land rents, land conversion, carbon stocks, growth, and "
    f"{USD_PER_EUR} USD for a euro. Emission factors are defaults.",
    "Left out: forestry, plantations, bioenergy, irrigation, premiums and beef from cows. "
    "Arable fodder counts as grassland.",
)
