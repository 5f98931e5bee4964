"""Round, invented figures of about the Earth's size, from which synthetic worlds are drawn."""

# fmt: off
# cover: (1000 ha in the world, t CO2/ha)
LAND = {
    "cropland": (1.2e6, 15), "grassland": (1.8e6, 25), "plantation": (1.5e4, 55),
    "managed_forest": (8e5, 280), "unmanaged_forest": (3e6, 420), "other_natural": (2.5e6, 60),
}
# (from, to): (cap as a share of the old cover in a year, USD/ha)
TRANSITIONS = {
    ("unmanaged_forest", "cropland"): (0.003, 40), ("unmanaged_forest", "grassland"): (0.003, 15),
    ("unmanaged_forest", "managed_forest"): (0.004, 5), ("other_natural", "cropland"): (0.003, 30),
    ("other_natural", "grassland"): (0.004, 10), ("other_natural", "plantation"): (0.004, 30),
    ("grassland", "cropland"): (0.003, 30), ("grassland", "plantation"): (0.003, 30),
    ("cropland", "plantation"): (0.002, 30), ("cropland", "other_natural"): (0.004, 10),
    ("grassland", "other_natural"): (0.004, 10), ("plantation", "other_natural"): (0.02, 20),
}
# product: (kind, measure, USD/unit, price elasticity, income elasticity, kcal/kg)
PRODUCTS = {
    "wheat": ("crop", "t", 150, -0.25, 0.05, 3300), "maize": ("crop", "t", 120, -0.3, 0.1, 3500),
    "rice": ("crop", "t", 220, -0.2, 0.0, 2800), "oilseeds": ("crop", "t", 260, -0.4, 0.3, 4000),
    "roots": ("crop", "t", 70, -0.04, -0.05, 900),
    "beef": ("livestock", "t", 2600, -0.6, 0.3, 1900), "milk": ("livestock", "t", 280, -0.45, 0.3, 620),
    "lamb": ("livestock", "t", 2900, -0.6, 0.3, 2100), "pork": ("livestock", "t", 1500, -0.55, 0.3, 2700),
    "poultry": ("livestock", "t", 1300, -0.55, 0.45, 1500),
    "sawlogs": ("wood", "m3", 70, -0.3, 0.1, 0), "pulplogs": ("wood", "m3", 42, -0.3, 0.1, 0),
    "fuelwood": ("wood", "m3", 28, -0.3, -0.2, 0), "residues": ("wood", "m3", 24, 0, 0, 0),
    "recycled_wood": ("wood", "m3", 22, 0, 0, 0), "plantation_wood": ("wood", "m3", 36, 0, 0, 0),
    "chips": ("wood", "m3", 32, -0.8, 0.1, 0), "sawnwood": ("wood", "m3", 210, -0.35, 0.2, 0),
    "pulp": ("wood", "t", 480, -0.35, 0.3, 0), "fibreboard": ("wood", "m3", 240, -0.35, 0.35, 0),
    "biofuel": ("bioenergy", "GJ", 19, 0, 0.4, 0), "bioheat": ("bioenergy", "GJ", 7.5, 0, 0.2, 0),
}
DRY_MATTER = {
    "wheat": 0.87, "maize": 0.87, "rice": 0.87, "oilseeds": 0.9, "roots": 0.25,
    "beef": 0.4, "milk": 0.13, "lamb": 0.4, "pork": 0.45, "poultry": 0.35,
}
TRADED = ("wheat", "maize", "rice", "oilseeds", "beef", "milk", "pork", "poultry", "sawnwood", "pulp")
CROP_YIELDS = {"wheat": 2.6, "maize": 3.8, "rice": 3.2, "oilseeds": 1.7, "roots": 11}
# system: (share of a crop's area, relative yield, t CO2e/ha from fertiliser, 1000 m3/ha)
CROP_SYSTEMS = {
    "subsistence": (0.15, 0.45, 0.05, 0), "low_input": (0.3, 0.7, 0.3, 0),
    "high_input": (0.37, 1.25, 0.9, 0), "irrigated": (0.18, 1.6, 1.1, 8),
}
FEED_MIX = {"maize": 0.55, "wheat": 0.25, "oilseeds": 0.2}
# animal: (species, role, 1000 TLU in the world, systems, t/TLU of products)
ANIMALS: dict[str, tuple[str, str, float, tuple[str, ...], dict[str, float]]] = {
    "dairy_cows": ("cattle", "dairy", 2.4e5, ("grazing", "mixed", "urban"), {"milk": 2.1, "beef": 0.04}),
    "heifers": ("cattle", "replacement", 1e5, ("grazing", "mixed", "urban"), {"beef": 0.02}),
    "beef_cattle": ("cattle", "other", 6.5e5, ("grazing", "mixed"), {"beef": 0.07}),
    "dairy_sheep": ("small_ruminant", "dairy", 4e4, ("grazing",), {"milk": 0.5, "lamb": 0.04}),
    "meat_sheep": ("small_ruminant", "other", 1.4e5, ("grazing",), {"lamb": 0.07}),
    "pigs": ("pig", "other", 1.9e5, ("industrial", "backyard"), {"pork": 0.47}),
    "chickens": ("poultry", "other", 1.6e5, ("industrial", "backyard"), {"poultry": 0.7}),
}
# system: (weight in a herd, relative output, t/TLU of grain, grass, stover, occasional, enteric t CO2e/TLU)
LIVESTOCK_SYSTEMS = {
    "grazing": (1.0, 0.8, 0.03, 2.2, 0.0, 0.1, 1.7), "mixed": (1.2, 1.2, 0.35, 1.3, 0.4, 0.2, 1.6),
    "urban": (0.1, 1.0, 0.4, 0.0, 0.6, 0.8, 1.4), "industrial": (1.0, 1.2, 2.0, 0.0, 0.0, 0.0, 0.05),
    "backyard": (0.4, 0.5, 0.6, 0.0, 0.0, 0.0, 0.05),
}
# process: (recipe, the raw product that sets its level, the share of that product's supply that it takes)
PROCESSES: dict[str, tuple[dict[str, float], str, float]] = {
    "sawmill": ({"sawlogs": -1, "sawnwood": 0.5, "chips": 0.4}, "sawlogs", 0.85),
    "pulp_mill": ({"pulplogs": -1, "pulp": 0.24}, "pulplogs", 0.8),
    "board_mill": ({"chips": -1, "recycled_wood": -0.2, "fibreboard": 0.7}, "sawlogs", 0.15),
    "ethanol_plant": ({"maize": -1, "biofuel": 8.5}, "maize", 0.04),
    "wood_boiler": ({"fuelwood": -1, "bioheat": 6}, "fuelwood", 0.6),
    "residue_boiler": ({"residues": -1, "bioheat": 6}, "fuelwood", 0.25),
    "plantation_boiler": ({"plantation_wood": -1, "bioheat": 6.5}, "plantation_wood", 1.0),
}
# fmt: on
