"""The results of solved supply models: capmod/res_*.gdx."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from capri_models.capri.gdx.regions import activity_rows
from capri_models.capri.gdx.symbols import DATAOUT, Records
from capri_models.capri.region import Region
from capri_models.capri.solving.programme import Solution
from capri_models.capri.supply.land import land_use
from capri_workbench.results import write_gdx

_SUMMED_ROWS = ("MREV", "PRME", "TOIN", "MGVA")


def write_dataout(path: Path, solved: Sequence[tuple[Region, Solution]], year: str, synthetic: bool) -> None:
    records: Records = {
        (region.code, "", column, row, year): value
        for region, solution in solved
        for column, row, value in _cells(region, solution)
    }
    write_gdx(path, [DATAOUT.cube(records, synthetic)])


def _cells(observed: Region, solution: Solution) -> Iterator[tuple[str, str, float]]:
    region = replace(observed, levels=solution.values)
    rows = activity_rows(region) | {
        "GROF": region.levels * region.yields,
        "MREV": region.revenues,
        "MGVA": region.margins,
    }
    for row, values in rows.items():
        for activity, value in zip(region.activities, values.tolist(), strict=True):
            yield activity, row, value
    areas = land_use(region) @ region.levels
    for land, area, rent in zip(region.land_users, areas.tolist(), solution.duals.tolist(), strict=True):
        yield land, "LEVL", area
        yield land, "RENT", rent
    yield "UAAR", "LEVL", float(areas.sum())
    for row in _SUMMED_ROWS:
        yield "TOTAL", row, float(rows[row] @ region.levels)
