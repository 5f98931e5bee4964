"""The regional database: capreg/res_*.gdx."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from capri_models.capri.gdx import regions as records
from capri_models.capri.gdx.symbols import DATA2, REPORTED_CROSS, REPORTED_OWN, Records
from capri_models.capri.region import Region, Slopes
from capri_workbench.results import write_gdx


class Database(NamedTuple):
    regions: list[Region]
    slopes: list[Slopes]
    synthetic: bool


def write_database(path: Path, database: Database, year: str, totals: Records | None = None) -> None:
    """`totals` are further records of DATA2: those of the country and its remainder."""
    regions, slopes, synthetic = database
    cubes = [
        DATA2.cube(records.region_records(regions, year) | (totals or {}), synthetic),
        REPORTED_OWN.cube(records.activity_records(regions, [terms.own for terms in slopes]), synthetic),
        REPORTED_CROSS.cube(records.cross_records(regions, slopes), synthetic),
    ]
    write_gdx(path, cubes)


def read_database(path: Path, year: str) -> Database:
    regions, synthetic = records.read_regions(path, DATA2, year)
    own, cross = (symbol.read(path)[0] for symbol in (REPORTED_OWN, REPORTED_CROSS))
    slopes = [
        Slopes(own=records.activity_values(own, region, np.nan), cross=records.cross_values(cross, region))
        for region in regions
    ]
    return Database(regions, slopes, synthetic)
