"""The tasks "Build GHG Inventories", "Collect GHG and map to Inventories" and "Compare GHG with EEA"."""

import csv
from pathlib import Path
from statistics import median

from capri_models.capri.data.reported_inventory import invent_reported, read_reported
from capri_models.capri.environment.history import History
from capri_models.capri.environment.inventory import by_category, regional_accounts
from capri_models.capri.gdx.emissions import DEVIATION, EMISSIONS, INVENTORY, NITROGEN, REPORTED
from capri_models.capri.gdx.regional_series import read_series
from capri_models.capri.gdx.regions import read_regions
from capri_models.capri.gdx.symbols import DATA2, Records
from capri_workbench.results import write_gdx
from capri_workbench.task import Context, InputError, find_path, find_table

SYNTHETIC_NOTE = "Synthetic data: these are not observations."


def build_inventories(context: Context) -> None:
    (country,), base_year = context.values["countries"], context.values["base_year"]
    history, synthetic = read_history(country, context.input("database"), context.input("series"), base_year)
    first, last = (
        context.values["regional_first_inventory_year"],
        context.values["regional_last_inventory_year"],
    )
    available = history.series.years
    years = [year for year in available if first <= year <= last]
    if not years:
        cause = f"the series runs from {available[0]} to {available[-1]}, with no year from {first} to {last}"
        raise InputError(f'{cause}. Change "First inventory year" or the last.', history.series.path)
    emissions: Records = {}
    nitrogen: Records = {}
    for done, year in enumerate(years, 1):
        emitted, balances = regional_accounts(country, year, history.regions(year))
        emissions |= emitted
        nitrogen |= balances
        context.progress(done, len(years))
    cubes = [EMISSIONS.cube(emissions, synthetic), NITROGEN.cube(nitrogen, synthetic)]
    write_gdx(context.output("emissions"), cubes)
    context.note(
        f"{years[0]} to {years[-1]}, with the coefficients of {base_year}. "
        "Where the time series is assumed to be flat, so are the emissions."
    )
    if synthetic:
        context.note(SYNTHETIC_NOTE)


def collect_inventories(context: Context) -> None:
    inventory: Records = {}
    synthetic = False
    for country, path in zip(context.values["countries"], context.inputs("emissions"), strict=True):
        emissions, is_synthetic = EMISSIONS.read(path)
        synthetic |= is_synthetic
        built, wanted = {year for _, _, year in emissions}, context.values["regional_inventory_years"]
        if built.isdisjoint(wanted):
            raise InputError('it has none of "InvYears". Build the inventories for those years.', path)
        if missing := [year for year in wanted if year not in built]:
            context.log(f"{country} has no inventory for {', '.join(missing)}.")
        for year in sorted(built.intersection(wanted)):
            inventory |= by_category(country, year, emissions)
    write_gdx(context.output("inventory"), [INVENTORY.cube(inventory, synthetic)])
    if synthetic:
        context.note(SYNTHETIC_NOTE)


def compare_inventories(context: Context) -> None:
    modelled, synthetic = INVENTORY.read(context.input("inventory"))
    typed = context.values["regional_reported_inventory"]
    path = find_table(find_path(context.folders.workspace, typed)) if typed else None
    reported, left_out = read_reported(path) if path else (invent_reported(modelled), [])
    if left_out:
        where = f"{len(left_out)} rows of sector 3, the first on line {left_out[0]}"
        context.note(f"Left out {where}: the model lacks their gas or country.")
    reported = {key: reported[key] for key in sorted(modelled) if reported.get(key)}
    if not reported:
        cause = "no row has a country, a category of sector 3, CH4 or N2O, and a year that the model has too"
        raise InputError(
            f'{cause}. Check its codes, "Countries" and "InvYears".', path or context.input("inventory")
        )
    deviations = {key: 100 * (modelled[key] / value - 1) for key, value in reported.items()}
    invented = path is None
    cubes = [
        INVENTORY.cube({key: modelled[key] for key in reported}, synthetic),
        REPORTED.cube(reported, invented),
        DEVIATION.cube(deviations, synthetic or invented),
    ]
    write_gdx(context.output("comparison"), cubes)
    header = [*INVENTORY.domains, _title("modelled_kt", synthetic), _title("reported_kt", invented)]
    rows = [[*key, modelled[key], reported[key], deviation] for key, deviation in deviations.items()]
    with context.output("table").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([[*header, "deviation_pct"], *rows])
    typical = median(map(abs, deviations.values()))
    context.note(f"Compared {len(deviations)} figures. The median deviation is {typical:.1f} %.")
    if invented:
        context.note('The reported inventory is SYNTHETIC, so this tests nothing. Set "Reported inventory".')
    if synthetic:
        context.note(SYNTHETIC_NOTE)


def read_history(country: str, database: Path, time_series: Path, base_year: str) -> tuple[History, bool]:
    """With whether it stems from synthetic data."""
    regions, synthetic = read_regions(database, DATA2, base_year)
    series = read_series(time_series)
    series.check_against(regions, base_year)
    return History(country, regions, series), synthetic or series.synthetic


def _title(column: str, synthetic: bool) -> str:
    return f"SYNTHETIC_{column}" if synthetic else column
