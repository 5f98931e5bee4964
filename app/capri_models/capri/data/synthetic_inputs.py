"""Invented feed and nutrient data in the layout of the real files. Its balances do not close."""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from capri_models.capri.data import input_sources as files
from capri_models.capri.sets import CROPS, FODDER_CROPS, GROUP_OF

Figures = Mapping[str, float]
Rows = list[tuple[object, ...]]


class Animal(NamedTuple):
    """Round figures for one unit."""

    days: float
    excreted: float  # kg N
    ration: Figures  # kg


_ROUGHAGE = {"FGRA": 12000, "FMAI": 3000, "FOFA": 2000, "FROO": 500}
_ANIMALS = {
    "DCOW": Animal(365, 115, _ROUGHAGE | {"FCER": 1400, "FPRO": 700}),
    "OCAT": Animal(300, 40, {feed: kg / 3 for feed, kg in _ROUGHAGE.items()} | {"FCER": 300, "FPRO": 150}),
    "SHOA": Animal(300, 5, {"FGRA": 500, "FCER": 30}),
    "PIGF": Animal(130, 5, {"FCER": 220, "FPRO": 80}),
    "SOWS": Animal(365, 35, {"FCER": 1050, "FPRO": 500}),
    "HENS": Animal(365, 650, {"FCER": 29000, "FPRO": 8000}),
    "POUF": Animal(55, 100, {"FCER": 3800, "FPRO": 2000}),
}
# MJ and kg of protein in a kg
_CONTENTS = {
    "FCER": (7.6, 0.11),
    "FPRO": (6.3, 0.33),
    "FGRA": (1.1, 0.025),
    "FMAI": (1.9, 0.02),
    "FOFA": (1.6, 0.04),
    "FROO": (1.1, 0.02),
}
_NITROGEN_IN_A_TONNE = {"CERE": 19.0, "OILS": 35.0, "OAR1": 6.0, "PERM": 2.5, "FODD": 4.0}
_FOR_A_KG_OF_NITROGEN = {"N": 1.0, "P2O5": 0.45, "K2O": 0.8}
_LARGEST_FED_SHARE = 0.8  # of a fodder's harvest


def tables(
    regions: Sequence[tuple[str, Figures, Figures]], seed: int
) -> Iterator[tuple[str, list[str], Rows]]:
    """Each file's path, header and rows, for regions given by code, levels and yields."""
    rows: dict[files.ItemFile, Rows] = {
        file: [] for file in (files.FEED_USE, files.FEED_REQUIREMENTS, files.MANURE, files.CROP_NEEDS)
    }
    for code, levels, yields in regions:
        draw = random.Random(f"{seed} inputs {code}")
        for file, column, item, value in (*_animals(levels, yields, draw), *_crops(levels, yields, draw)):
            rows[file].append((code, column, item, f"{value:.4f}"))
    for file, lines in rows.items():
        yield file.path, file.header, lines
    crops = (crop for crop in CROPS if GROUP_OF[crop] in _NITROGEN_IN_A_TONNE)
    yield files.NITROGEN_CONTENTS, ["crop", "N_kg_t"], [(c, _NITROGEN_IN_A_TONNE[GROUP_OF[c]]) for c in crops]


_Cell = tuple[files.ItemFile, str, str, float]


def _animals(levels: Figures, yields: Figures, draw: random.Random) -> Iterator[_Cell]:
    fed = dict.fromkeys(_CONTENTS, 0.0)
    for activity, level in levels.items():
        animal = _ANIMALS.get(activity) or _ANIMALS.get(GROUP_OF.get(activity, ""))
        if animal is None or activity == "OANI":
            continue
        size = draw.uniform(0.85, 1.15)
        for feed, kg in animal.ration.items():
            fed[feed] += level * size * kg / 1000
            yield files.FEED_USE, activity, feed, size * kg * draw.uniform(0.9, 1.1)
        yield files.FEED_REQUIREMENTS, activity, "DAYS", animal.days
        for position, need in enumerate(files.FEED_NEEDS):
            yearly = math.fsum(kg * _CONTENTS[feed][position] for feed, kg in animal.ration.items())
            yield files.FEED_REQUIREMENTS, activity, need, size * yearly / animal.days
        for nutrient, ratio in _FOR_A_KG_OF_NITROGEN.items():
            yield files.MANURE, activity, nutrient, size * ratio * animal.excreted
    for feed, total in fed.items():
        harvest = math.fsum(levels.get(c, 0.0) * yields.get(c, 0.0) for c in FODDER_CROPS.get(feed, ()))
        available = _LARGEST_FED_SHARE * harvest if feed in FODDER_CROPS else total
        yield files.FEED_USE, "GROF", feed, min(total, available)
        for need, content in zip(files.FEED_NEEDS, _CONTENTS[feed], strict=True):
            yield files.FEED_USE, need, feed, content


def _crops(levels: Figures, yields: Figures, draw: random.Random) -> Iterator[_Cell]:
    needed = 0.0
    for crop in CROPS:
        if crop in levels and GROUP_OF[crop] in _NITROGEN_IN_A_TONNE:
            need = yields[crop] * _NITROGEN_IN_A_TONNE[GROUP_OF[crop]] * draw.uniform(1.0, 1.3)
            manured = draw.uniform(0.2, 0.6)
            needed += need * levels[crop] / 1000
            for nutrient, ratio in _FOR_A_KG_OF_NITROGEN.items():
                yield files.CROP_NEEDS, crop, nutrient, ratio * need
                yield files.MANURE, crop, nutrient, ratio * need * manured
    for nutrient, ratio in _FOR_A_KG_OF_NITROGEN.items():
        yield files.CROP_NEEDS, "NETF", nutrient, ratio * needed * draw.uniform(0.55, 0.75)
