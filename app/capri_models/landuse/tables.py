"""The input tables, declared once for the reader, the templates and the manual."""

from dataclasses import dataclass

COVERS = ("cropland", "grassland", "plantation", "managed_forest", "unmanaged_forest", "other_natural")
FORESTS = ("managed_forest", "unmanaged_forest")
CROP_SYSTEMS = ("subsistence", "low_input", "high_input", "irrigated")
RESOURCES = ("land", "water")
# What forests, plantations and recycling supply. Each arises only where the region has a market for it.
WOOD_GRADES = ("sawlogs", "pulplogs", "fuelwood")
RAW_WOOD = (*WOOD_GRADES, "residues", "recycled_wood", "plantation_wood")
LARGEST = 1e9


@dataclass(frozen=True)
class Label:
    """A column of text. `refers` names the table whose key it must be; `choices` lists what it may be."""

    name: str
    meaning: str
    refers: str = ""
    choices: tuple[str, ...] = ()
    default: str | None = None


@dataclass(frozen=True)
class Number:
    """A column of numbers from `low` to `high`. Without a default it must be filled."""

    name: str
    unit: str
    meaning: str
    default: float | None = None
    low: float = 0.0
    high: float = LARGEST


@dataclass(frozen=True)
class Schema:
    name: str
    meaning: str
    keys: tuple[Label, ...]
    values: tuple[Label | Number, ...]
    optional: bool = True


REGION = Label("region", "Market region", "regions")
UNIT = Label("unit", "Land unit", "units")
PRODUCT = Label("product", "Product", "products")
HERD = (Label("system", "Livestock system", "systems"), Label("animal", "Animal type", "animals"))

# fmt: off
_SCHEMAS = (
    Schema("regions", "Regions, each with one market for a product", (Label("region", "Its code"),), (
        Label("mixed_herds", "Whether beef cattle keep their ratio to dairy cattle", "", ("no", "yes"), "no"),
    ), optional=False),
    Schema("products", "Products", (Label("product", "Its code"),), (
        Label("kind", "Its sector", choices=("crop", "livestock", "wood", "bioenergy")),
        Label("measure", "What one unit of it is; GJ for bioenergy", "", ("t", "m3", "GJ"), "t"),
        Number("calories", "kcal/kg", "Food energy, which a diet shift keeps", 0, high=1e4),
        Number("dry_matter", "share", "Dry matter, for the IAMC export; 0 if unknown", 0, high=1),
        Number("recyclable", "share", "Part of final demand that can return as recycled_wood", 0, high=1),
    ), optional=False),
    Schema("units", "Land units", (Label("unit", "Its code"),), (
        REGION,
        Number("grass_yield", "t/ha", "Dry matter that animals can take from grassland", 0, high=100),
    ), optional=False),
    Schema("land", "Land cover in the base year. A cover can arise only where it has a row",
           (UNIT, Label("cover", "Land cover", choices=COVERS)), (
        Number("area", "1000 ha", "Area"),
        Number("carbon", "t CO2/ha", "Carbon in living biomass", 0, high=5000),
    ), optional=False),
    Schema("markets", "Markets in the base year", (REGION, PRODUCT), (
        Number("price", "USD/unit", "Observed price", low=0.001, high=1e6),
        Number("demand", "1000 units", "Final demand, without feed and processing", 0),
        Number("price_elasticity", "", "Of final demand; from -0.05 up, demand is fixed", -0.3, -5, 0),
        Number("income_elasticity", "", "Of final demand per head", 0, -2, 3),
        Number("transport_cost", "USD/unit", "Marginal cost from producer to market", 0, high=1e6),
        Number("transport_elasticity", "", "Of output to that cost; up to 0.05 it is constant", 0.5, high=5),
    ), optional=False),
    Schema("crops", "Crop activities. A row without area is an option for later years",
           (UNIT, PRODUCT, Label("system", "Management system", choices=CROP_SYSTEMS)), (
        Number("area", "1000 ha", "Observed area"),
        Number("yield", "t/ha", "Yield", high=2000),
        Number("cost", "USD/ha", "Cost without land and water", 0, high=1e7),
        Number("water", "1000 m3/ha", "Irrigation water", 0, high=100),
        Number("stover", "t/ha", "Residues that can be fed, as dry matter", 0, high=100),
        Number("fertiliser", "t CO2e/ha", "N2O from fertiliser", 0, high=1000),
        Number("rice", "t CO2e/ha", "CH4 from flooded rice", 0, high=1000),
    ), optional=False),
    Schema("resources", "Supply of farmed land and irrigation water. Without a row it is free",
           (REGION, Label("resource", "Resource", choices=RESOURCES)), (
        Number("price", "USD/ha or USD/1000 m3", "Price at the base year's use", high=1e6),
        Number("elasticity", "", "Of supply; up to 0.05 the price is constant", 0.5, high=5),
    )),
    Schema("transitions", "Allowed changes of land cover",
           (REGION, Label("from", "Old cover", choices=COVERS), Label("to", "New cover", choices=COVERS)), (
        Number("maximum", "1000 ha a year", "Cap on conversion"),
        Number("cost", "USD/ha", "Annualised cost of the first hectare", low=0.01, high=1e6),
        Number("rise", "USD/ha", "How much more the last hectare under the cap costs", 0, high=1e6),
    )),
    Schema("animals", "Animal types", (Label("animal", "Its code"),), (
        Label("species", "Its species", choices=("cattle", "small_ruminant", "pig", "poultry")),
        Label("role", "Its place in the herd", "", ("dairy", "replacement", "other"), "other"),
    )),
    Schema("systems", "Livestock systems", (Label("system", "Its code"),), (
        Label("kind", "Backyard pigs and poultry, and urban ruminants, keep their numbers",
              choices=("grazing", "mixed", "industrial", "backyard", "urban")),
    )),
    Schema("herds", "Herds in the base year", (UNIT, *HERD), (
        Number("number", "1000 TLU", "Observed herd, in tropical livestock units"),
    )),
    Schema("livestock", "Needs and emissions of animals", (REGION, *HERD), (
        Number("cost", "USD/TLU", "Cost without feed", 0, high=1e6),
        Number("grain", "t/TLU", "Feed from the market, as dry matter", 0, high=100),
        Number("grass", "t/TLU", "Grass, as dry matter", 0, high=100),
        Number("stover", "t/TLU", "Crop residues, as dry matter", 0, high=100),
        Number("occasional", "t/TLU", "Other roughage; more than in the base year takes grass", 0, high=100),
        Number("enteric", "t CO2e/TLU", "CH4 from enteric fermentation", 0, high=100),
        Number("manure_management", "t CO2e/TLU", "CH4 and N2O from stored manure", 0, high=100),
        Number("manure_on_land", "t CO2e/TLU", "N2O from manure dropped or spread", 0, high=100),
    )),
    Schema("livestock_yields", "Output of animals", (REGION, *HERD, PRODUCT), (
        Number("yield", "t/TLU", "Output in a year", high=1000),
    )),
    Schema("feed", "Products fed in the base year. Their mix stays", (REGION, PRODUCT), (
        Number("quantity", "1000 t", "Quantity fed"),
    )),
    Schema("forests", "Forestry. All managed forest of these units is harvested in the base year", (UNIT,), (
        Number("increment", "m3/ha", "Stem wood that grows in a year", high=100),
        Number("saw_share", "share", "Part of it that is fit for sawlogs", 0.3, high=0.8),
        Number("log_share", "share", "Part fit for sawlogs or pulplogs; at least saw_share", 0.6, high=0.8),
        Number("loss_share", "share", "Harvest losses for each m3 of logs", 0.1, high=0.25),
        Number("branch_share", "share", "Branches and stumps for each m3 of stem wood", 0.25, high=1),
        Number("cost", "USD/m3", "Harvest cost", 0, high=1e4),
        Number("clearing_logs", "m3/ha", "Fuelwood from clearing forest", 0, high=2000),
    )),
    Schema("plantations", "Short-rotation plantations, which yield plantation_wood", (UNIT,), (
        Number("yield", "m3/ha", "Yield in a year", high=200),
        Number("cost", "USD/m3", "Cost without land", 0, high=1e4),
        Number("suitable", "1000 ha", "Largest area; the base year's if that is larger"),
    )),
    Schema("recipes", "What processes use and make", (Label("process", "Its code"), PRODUCT), (
        Number("amount", "units/unit", "Output if positive, input if negative", low=-1000, high=1000),
    )),
    Schema("processes", "Wood industry and bioenergy", (REGION, Label("process", "One with a recipe")), (
        Number("level", "1000 units", "Observed activity"),
        Number("cost", "USD/unit", "Cost without the recipe's inputs", 0, high=1e6),
        Number("capacity", "1000 units", "Capacity; the level if that is larger", 0),
        Number("investment", "USD/unit", "Annualised cost of new capacity", 0, high=1e6),
        Number("depreciation", "share a year", "Capacity that retires", 0.03, high=1),
    )),
    Schema("trade", "Trade routes",
           (Label("exporter", "From", "regions"), Label("importer", "To", "regions"), PRODUCT), (
        Number("quantity", "1000 units", "Observed flow", 0),
        Number("cost", "USD/unit", "Marginal cost at that flow", low=0.001, high=1e6),
        Number("tariff", "USD/unit", "Tariff", 0, high=1e6),
        Number("elasticity", "", "With a flow: of the flow to its cost", 0.5, high=5),
        Number("maximum", "1000 units", "Without a flow: the most that one period can add", 0),
        Number("rise", "USD/unit", "Without a flow: how much more the last unit costs", 0, high=1e6),
    )),
    Schema("drivers", "Drivers on any scale, taken relative to the base year and interpolated between years",
           (REGION, Label("year", "Calendar year")), (
        Number("population", "index", "Population", 1, low=1e-6),
        Number("income", "index", "Income per head", 1, low=1e-6),
        Number("crop_yield", "index", "Crop yields", 1, low=1e-6),
        Number("livestock_yield", "index", "Output for each animal", 1, low=1e-6),
    )),
)
# fmt: on
TABLES = {schema.name: schema for schema in _SCHEMAS}
