"""The regions' observed base year, read as "Build regional database" reads it."""

from pathlib import Path

from capri_models.capri.data.cleaning import clean_regions
from capri_models.capri.data.sources import read_sources
from capri_models.capri.data.synthetic import REGION_COUNTS, write_synthetic_data
from capri_models.capri.region import Region
from capri_workbench.task import Context, InputError


def require_synthetic(country: str) -> None:
    if country not in REGION_COUNTS:
        known = ", ".join(REGION_COUNTS)
        raise InputError(f"the synthetic data has only {known}. Name a data folder for {country}.")


def data_folder(context: Context) -> Path:
    if context.folders.dat:
        return context.folders.dat
    for country in context.values["countries"]:
        require_synthetic(country)
    folder = context.folders.scratch / "synthetic_data"
    write_synthetic_data(folder, context.values["base_year"], context.values["countries"])
    return folder


def observed_regions(folder: Path, country: str, year: str) -> list[Region]:
    # The repairs are those that "Build regional database" lists.
    return clean_regions(read_sources(folder, country, year), [])
