"""The calibrated models: baseline/pmppar_*.gdx."""

from collections.abc import Sequence
from pathlib import Path

from capri_models.capri.gdx import regions as records
from capri_models.capri.gdx.symbols import BASE_DATA, PMP_CONSTANT, PMP_CROSS, PMP_OWN
from capri_models.capri.region import Slopes
from capri_models.capri.supply.model import SupplyModel
from capri_workbench.results import write_gdx


def write_models(path: Path, models: Sequence[SupplyModel], year: str, synthetic: bool) -> None:
    regions = [model.region for model in models]
    cubes = [
        PMP_CONSTANT.cube(records.activity_records(regions, [m.constants for m in models]), synthetic),
        PMP_OWN.cube(records.activity_records(regions, [m.slopes.own for m in models]), synthetic),
        PMP_CROSS.cube(records.cross_records(regions, [m.slopes for m in models]), synthetic),
        BASE_DATA.cube(records.region_records(regions, year), synthetic),
    ]
    write_gdx(path, cubes)


def read_models(path: Path, year: str) -> tuple[list[SupplyModel], bool]:
    """The models, and whether they rest on synthetic data."""
    regions, synthetic = records.read_regions(path, BASE_DATA, year)
    constants, own, cross = (symbol.read(path)[0] for symbol in (PMP_CONSTANT, PMP_OWN, PMP_CROSS))
    models = [
        SupplyModel.of_baseline(
            region=region,
            constants=records.activity_values(constants, region),
            slopes=Slopes(
                own=records.activity_values(own, region), cross=records.cross_values(cross, region)
            ),
        )
        for region in regions
    ]
    return models, synthetic
