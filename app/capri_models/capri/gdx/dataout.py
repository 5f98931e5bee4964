"""The results of calibrations and scenarios: capmod/res_*.gdx."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from capri_models.capri.gdx.symbols import DATAOUT, Records
from capri_models.capri.simulation.accounts import ALL_REGIONS, EMISSIONS, Cells
from capri_workbench.results import Cube, write_gdx
from capri_workbench.task import InputError


def write_dataout(path: Path, cells: Mapping[str, Cells], year: str, synthetic: bool, *others: Cube) -> None:
    records: Records = {
        (region, "", column, row, year): value
        for region, values in cells.items()
        for (column, row), value in values.items()
    }
    write_gdx(path, [DATAOUT.cube(records, synthetic), *others])


def read_emissions(path: Path, regions: Sequence[str]) -> dict[str, float]:
    """Another result's emissions in `regions`, with their sums, whatever its year."""
    stored = {key[0]: value for key, value in DATAOUT.read(path)[0].items() if key[2:4] == EMISSIONS}
    emissions: dict[str, float] = defaultdict(float)
    for region in regions:
        if region not in stored:
            cause = f"DATAOUT has no emissions ({', '.join(EMISSIONS)}) for {region}"
            raise InputError(f"{cause}. Name a result of the supply models for the same countries.", path)
        for code in (region, region[:2], ALL_REGIONS):
            emissions[code] += stored[region]
    return emissions
