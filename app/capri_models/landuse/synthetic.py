"""A seeded synthetic world of any size. Its base year balances; its costs leave calibration work to do."""

from collections import defaultdict

import numpy as np

from capri_models.landuse import synthetic_figures as figures
from capri_models.landuse.base_year import observed
from capri_models.landuse.world import Rows, World, summed

BASE_YEAR = 2000
PARTNERS = 4
# In a region of this many units, each has one or two crops and one or two livestock systems.
SPECIALISED_FROM = 20


def synthetic_world(regions: int = 6, units: int = 60, seed: int = 0) -> World:
    """`units` is the number of land units in all regions together."""
    if not 1 <= regions <= units:
        raise ValueError("A world needs a region, and a land unit for each region")
    draft = _Draft(seed)
    names = [f"synthetic_{number + 1:02}" for number in range(regions)]
    draft.add_catalogue()
    for region in names:
        draft.add_region(region)
    for number in range(units):
        rank, place = divmod(number, regions)
        neighbours = len(range(place, units, regions))
        draft.add_unit(f"synthetic_unit_{number + 1:05}", names[place], 1 / units, rank, neighbours)
    draft.add_transitions()
    draft.add_uses()
    draft.add_trade(names)
    return draft.world()


def _in_turn(names: list[str], first: int, count: int) -> list[str]:
    return [names[(first + offset) % len(names)] for offset in range(count)]


class _Draft:
    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.tables: dict[str, Rows] = defaultdict(dict)
        self.productivity: dict[str, float] = {}

    def world(self) -> World:
        return World(BASE_YEAR, self.tables, synthetic=True)

    def near(self, value: float, spread: float = 0.2) -> float:
        return value * (1 + spread * (2 * self.random.random() - 1))

    def add_catalogue(self) -> None:
        for product, (kind, measure, *_, calories) in figures.PRODUCTS.items():
            recyclable = 0.25 if product in ("sawnwood", "fibreboard") else 0.0
            row = {"kind": kind, "measure": measure, "calories": calories, "recyclable": recyclable}
            self.tables["products"][product,] = row | {"dry_matter": figures.DRY_MATTER.get(product, 0.0)}
        self.tables["systems"] = {(system,): {"kind": system} for system in figures.LIVESTOCK_SYSTEMS}
        for animal, (species, role, *_) in figures.ANIMALS.items():
            self.tables["animals"][animal,] = {"species": species, "role": role}
        for process, (recipe, *_) in figures.PROCESSES.items():
            self.tables["recipes"] |= {(process, product): {"amount": n} for product, n in recipe.items()}

    def add_region(self, region: str) -> None:
        tables, near = self.tables, self.near
        wealth = self.random.random()
        self.productivity[region] = productivity = 0.75 + 0.5 * wealth
        tables["regions"][region,] = {"mixed_herds": "yes" if wealth < 0.3 else "no"}
        tables["resources"][region, "land"] = {"price": near(30), "elasticity": 0.5}
        tables["resources"][region, "water"] = {"price": near(12), "elasticity": 0.3}
        for product, (kind, _, price, own, income, _) in figures.PRODUCTS.items():
            tables["markets"][region, product] = {
                "price": near(price, 0.12),
                "price_elasticity": near(own),
                "income_elasticity": near(income),
                "transport_cost": 0.0 if kind == "bioenergy" else near(0.1 * price),
            }
        for animal, (*_, systems, outputs) in figures.ANIMALS.items():
            for system in systems:
                _, level, grain, grass, stover, occasional, enteric = figures.LIVESTOCK_SYSTEMS[system]
                revenue = 0.0
                for product, amount in outputs.items():
                    output = near(amount * level * productivity, 0.1)
                    tables["livestock_yields"][region, system, animal, product] = {"yield": output}
                    revenue += output * tables["markets"][region, product]["price"]
                tables["livestock"][region, system, animal] = {
                    "cost": near(0.45 * revenue),
                    "grain": near(grain * productivity, 0.1),
                    "grass": near(grass),
                    "stover": stover,
                    "occasional": occasional,
                    "enteric": near(enteric),
                    "manure_management": near(0.25),
                    "manure_on_land": near(0.45),
                }
        growth = {
            "population": near(0.014 - 0.012 * wealth),
            "income": near(0.03 - 0.017 * wealth),
            "crop_yield": near(0.008 - 0.004 * wealth),
            "livestock_yield": near(0.009 - 0.005 * wealth),
        }
        for elapsed in range(0, 51, 10):
            slowing = elapsed * (1 - elapsed / 250)
            row = {driver: (1 + rate) ** slowing for driver, rate in growth.items()}
            tables["drivers"][region, str(BASE_YEAR + elapsed)] = row

    def add_unit(self, unit: str, region: str, size: float, rank: int, neighbours: int) -> None:
        """The unit is number `rank` of the region's `neighbours`, which have every activity between them."""
        tables, near = self.tables, self.near
        area = {cover: near(total * size, 0.6) for cover, (total, _) in figures.LAND.items()}
        for cover, (_, carbon) in figures.LAND.items():
            tables["land"][unit, cover] = {"area": area[cover], "carbon": near(carbon)}
        fertility = near(self.productivity[region], 0.25)
        crops, systems = list(figures.CROP_YIELDS), list(figures.LIVESTOCK_SYSTEMS)
        if neighbours >= SPECIALISED_FROM:
            crops = _in_turn(crops, rank, 1 if rank % 3 else 2)
            systems = [systems[rank % 2], *_in_turn(systems[2:], rank // 2, rank // 6 % 2)]
        elif neighbours > 1:
            crops = _in_turn(crops, rank * 3, 3)
        weights = {
            (crop, system): near(row[0], 0.5) * (0.3 if crop == "roots" else 1)
            for crop in crops
            for system, row in figures.CROP_SYSTEMS.items()
        }
        for (crop, system), weight in weights.items():
            _, level, fertiliser, water = figures.CROP_SYSTEMS[system]
            harvest = near(figures.CROP_YIELDS[crop] * level * fertility, 0.15)
            tables["crops"][unit, crop, system] = {
                "area": area["cropland"] * weight / sum(weights.values()),
                "yield": harvest,
                "cost": near(0.65 * harvest * figures.PRODUCTS[crop][2]),
                "water": near(water),
                "stover": 0.0 if crop == "roots" else 0.4 * harvest,
                "fertiliser": near(fertiliser),
                "rice": near(2.5) if crop == "rice" else 0.0,
            }
        grass = self._add_herds(unit, region, area["grassland"] / figures.LAND["grassland"][0], systems)
        tables["units"][unit,] = {"region": region, "grass_yield": grass / area["grassland"]}
        tables["forests"][unit,] = {
            "increment": near(4, 0.4),
            "saw_share": near(0.3),
            "log_share": near(0.55, 0.1),
            "cost": near(16),
            "clearing_logs": near(40),
        }
        suitable = area["plantation"] + near(0.12) * (area["other_natural"] + area["grassland"])
        tables["plantations"][unit,] = {"yield": near(14, 0.4), "cost": near(24), "suitable": suitable}

    def _add_herds(self, unit: str, region: str, size: float, kept: list[str]) -> float:
        """Returns the grass that they eat."""
        grass = 0.0
        for animal, (_, _, total, systems, _) in figures.ANIMALS.items():
            weights = [figures.LIVESTOCK_SYSTEMS[system][0] for system in systems]
            for system, weight in zip(systems, weights, strict=True):
                if system not in kept:
                    continue
                number = self.near(total * size * weight / sum(weights), 0.3)
                if len(kept) < len(figures.LIVESTOCK_SYSTEMS):
                    # One unit in two has each grazing system, and one in six each of the others.
                    number *= 2 if system in ("grazing", "mixed") else 6
                self.tables["herds"][unit, system, animal] = {"number": number}
                grass += number * self.tables["livestock"][region, system, animal]["grass"]
        return grass

    def add_transitions(self) -> None:
        units = self.tables["units"]
        covers = summed(
            ((units[u,]["region"], c), row["area"]) for (u, c), row in self.tables["land"].items()
        )
        for (region,) in self.tables["regions"]:
            for (old, new), (rate, cost) in figures.TRANSITIONS.items():
                row = {"maximum": rate * covers[region, old], "cost": self.near(cost), "rise": 8 * cost}
                self.tables["transitions"][region, old, new] = row

    def add_uses(self) -> None:
        """Feed and processing take their part of production, and final demand takes the rest."""
        world, tables = self.world(), self.tables
        supply = observed(world).values["production"]
        grain = summed(
            (world.region_of[key[0]], row["number"] * world.needs(*key)["grain"])
            for key, row in world["herds"].items()
        )
        for region in world.regions:
            for product, share in figures.FEED_MIX.items():
                quantity = min(share * grain[region] / 0.88, 0.7 * supply[region, product])
                tables["feed"][region, product] = {"quantity": quantity}
            for process, (recipe, raw, share) in figures.PROCESSES.items():
                margin = sum(n * tables["markets"][region, product]["price"] for product, n in recipe.items())
                tables["processes"][region, process] = {
                    "level": share * supply[region, raw],
                    "cost": self.near(0.6 * max(margin, 5)),
                    "investment": self.near(0.2 * max(margin, 5)),
                }
        for key, rest in observed(self.world()).values["residual"].items():
            tables["markets"][key]["demand"] = max(rest, 0.0)

    def add_trade(self, regions: list[str]) -> None:
        """Products flow from the cheaper to the dearer of two neighbours. The way back is open but unused."""
        markets = self.tables["markets"]
        pairs = {
            tuple(sorted((region, regions[(place + step) % len(regions)])))
            for place, region in enumerate(regions)
            for step in range(1, min(PARTNERS // 2, len(regions) - 1) + 1)
        }
        for pair in sorted(pairs):
            for product in figures.TRADED:
                (_, cheap), (price, dear) = sorted((markets[r, product]["price"], r) for r in pair)
                flow = self.near(0.06, 0.6) * min(markets[r, product]["demand"] for r in pair)
                markets[cheap, product]["demand"] -= flow
                markets[dear, product]["demand"] += flow
                for route, extra in (
                    ((cheap, dear, product), {"quantity": flow}),
                    ((dear, cheap, product), {"maximum": flow, "rise": 0.2 * price}),
                ):
                    costs = {"cost": self.near(0.08 * price), "tariff": self.near(0.06 * price, 0.8)}
                    self.tables["trade"][route] = costs | extra
