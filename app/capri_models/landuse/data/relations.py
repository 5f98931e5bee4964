"""What must hold between the rows of different tables."""

from collections import defaultdict
from collections.abc import Mapping

from capri_models.landuse.data.cells import Found
from capri_models.landuse.data.faults import Faults
from capri_models.landuse.tables import RAW_WOOD, TABLES
from capri_models.landuse.world import Key, Rows

AREA_TOLERANCE = 0.01  # for rounded figures; the model carries a smaller excess as a residual
_ROWS_NEED_COVER = {"crops": "cropland", "forests": "managed_forest", "plantations": "plantation"}


class Relations:
    def __init__(self, found: Mapping[str, Found], faults: Faults) -> None:
        self._found, self._faults = found, faults
        self._regions = {unit: row["region"] for (unit,), row in found["units"].rows.items()}
        self._missed: set[tuple[str, Key]] = set()

    def check(self) -> None:
        self._products()
        self._land()
        self._crops()
        self._livestock()
        self._wood()
        self._trade()

    def _products(self) -> None:
        for key, row in self._rows("products").items():
            if key[0] in RAW_WOOD:
                self._needs_kind("products", key, key[0], "wood")
            if row["kind"] == "bioenergy" and row["measure"] not in ("GJ", ""):
                self._fault("products", key, "bioenergy is counted in GJ. Write GJ as its measure.")

    def _land(self) -> None:
        covered = {unit for unit, _ in self._rows("land")}
        for key in self._rows("units") if self._found["land"].is_whole else ():
            if key[0] not in covered:
                self._fault(
                    "units", key, f"{key[0]} has no row in {self._file('land')}. Add its land covers."
                )
        for table, cover in _ROWS_NEED_COVER.items():
            for key in self._rows(table):
                self._needs(table, key, "land", (key[0], cover))
        for key in self._rows("transitions"):
            if key[1] == key[2]:
                self._fault("transitions", key, f"from and to are both {key[1]}. Change one.")

    def _crops(self) -> None:
        cropped: dict[str, float] = defaultdict(float)
        for key, row in self._rows("crops").items():
            unit, product, _ = key
            cropped[unit] += row["area"]
            self._needs("crops", key, "markets", (self._region(unit), product))
            self._needs_kind("crops", key, product, "crop")
        for key, row in self._rows("land").items():
            if key[1] == "cropland" and cropped[key[0]] > row["area"] * (1 + AREA_TOLERANCE):
                cause = f"the crops of {key[0]} in {self._file('crops')} cover {cropped[key[0]]:g}"
                self._fault(
                    "land", key, f"{cause}, but its cropland is {row['area']:g}. Correct one of them."
                )

    def _livestock(self) -> None:
        fed = {region for (region, _), row in self._rows("feed").items() if row["quantity"] != 0}
        for key, row in self._rows("herds").items():
            region = self._region(key[0])
            self._needs("herds", key, "livestock", (region, *key[1:]))
            grain = self._rows("livestock").get((region, *key[1:]), {}).get("grain", 0)
            if grain * row["number"] > 0 and region not in fed and self._found["feed"].is_whole:
                fed.add(region)
                cause = f"this herd needs grain, but {self._file('feed')} has no quantity for {region}"
                self._fault("herds", key, f"{cause}. Add what is fed there.")
        for key in self._rows("livestock_yields"):
            self._needs("livestock_yields", key, "livestock", key[:3])
            self._needs("livestock_yields", key, "markets", (key[0], key[3]))
            self._needs_kind("livestock_yields", key, key[3], "livestock")
        for key in self._rows("feed"):
            self._needs("feed", key, "markets", key)

    def _wood(self) -> None:
        for key, row in self._rows("forests").items():
            if row["saw_share"] > row["log_share"]:
                self._fault("forests", key, "saw_share exceeds log_share, which includes it. Correct one.")
        for key in self._rows("plantations"):
            self._needs("plantations", key, "markets", (self._region(key[0]), "plantation_wood"))
        recipes = self._recipes()
        for key in self._rows("processes"):
            if key[1] not in recipes and self._found["recipes"].is_whole:
                self._fault(
                    "processes", key, f"{key[1]} has no row in {self._file('recipes')}. Add its recipe."
                )
            for product in recipes.get(key[1], ()):
                self._needs("processes", key, "markets", (key[0], product))

    def _trade(self) -> None:
        # A region without land units stands for the outside, and its supply is a constant.
        inside, supplied = set(self._regions.values()), self._supplied()
        is_certain = all(found.is_whole for found in self._found.values()) and "" not in inside
        for key, row in self._rows("trade").items():
            exporter, importer, product = key
            if exporter == importer:
                self._fault("trade", key, f"exporter and importer are both {exporter}. Change one.")
            self._needs("trade", key, "markets", (exporter, product))
            self._needs("trade", key, "markets", (importer, product))
            if is_certain and row["quantity"] > 0 and exporter in inside and key[::2] not in supplied:
                cause = f"{exporter} exports {product}, but neither produces nor imports it"
                self._fault("trade", key, f"{cause}. Add its production, or set the quantity to 0.")

    def _supplied(self) -> set[Key]:
        """The markets that get anything in the base year."""
        rows, region, recipes = self._rows, self._region, self._recipes()
        kept = {(region(key[0]), *key[1:]) for key, row in rows("herds").items() if row["number"]}
        return {
            *((region(key[0]), key[1]) for key, row in rows("crops").items() if row["area"] and row["yield"]),
            *(
                (key[0], key[3])
                for key, row in rows("livestock_yields").items()
                if row["yield"] and key[:3] in kept
            ),
            *(
                (region(unit), wood)
                for (unit,) in (*rows("forests"), *rows("plantations"))
                for wood in RAW_WOOD
            ),
            *(key for key in rows("markets") if key[1] == "recycled_wood"),
            *(key[1:] for key, row in rows("trade").items() if row["quantity"]),
            *(
                (place, product)
                for (place, process), row in rows("processes").items()
                for product, amount in recipes.get(process, {}).items()
                if row["level"] and not amount <= 0
            ),
        }

    def _recipes(self) -> dict[str, dict[str, float]]:
        recipes: dict[str, dict[str, float]] = {}
        for (process, product), row in self._rows("recipes").items():
            recipes.setdefault(process, {})[product] = row["amount"]
        return recipes

    def _needs(self, table: str, key: Key, other: str, wanted: Key) -> None:
        """A missing row is reported once, at the first row that needs it."""
        found = self._found[other]
        if wanted in found.rows or not found.is_whole or "" in wanted or (other, wanted) in self._missed:
            return
        self._missed.add((other, wanted))
        named = ", ".join(f"{c.name} {code}" for c, code in zip(TABLES[other].keys, wanted, strict=True))
        self._fault(table, key, f"this row needs one in {self._file(other)} with {named}. Add it.")

    def _needs_kind(self, table: str, key: Key, product: str, kind: str) -> None:
        actual = self._rows("products").get((product,), {}).get("kind")
        if actual and actual != kind and (table, (product,)) not in self._missed:
            self._missed.add((table, (product,)))
            cause = f"{product} must be of kind {kind}, but {self._file('products')} says {actual}"
            self._fault(table, key, f"{cause}. Change the product or its kind.")

    def _fault(self, table: str, key: Key, message: str) -> None:
        self._faults.add(message, self._found[table].path, self._found[table].lines[key])

    def _rows(self, table: str) -> Rows:
        return self._found[table].rows

    def _file(self, table: str) -> str:
        return self._found[table].path.name

    def _region(self, unit: str) -> str:
        return str(self._regions.get(unit, ""))
