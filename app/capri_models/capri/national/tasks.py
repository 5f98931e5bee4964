"""The tasks that build the national database, the regional time series and the rural-development budget."""

from pathlib import Path

import numpy as np

from capri_models.capri.data.sources import LEVELS, read_wide
from capri_models.capri.gdx.symbols import Records
from capri_models.capri.national import rdp, regional_series
from capri_models.capri.national.balances import MarketBalances
from capri_models.capri.national.files import (
    NATIONAL,
    by_year,
    national_records,
    read_national,
    write_corrections,
    write_national,
)
from capri_models.capri.national.items import LEVL
from capri_models.capri.national.observed import data_folder, observed_regions, require_synthetic
from capri_models.capri.national.production import YieldIdentities, fill_gaps, sum_other_cereals
from capri_models.capri.national.run import adjust, note_synthetic
from capri_models.capri.national.series import Country
from capri_models.capri.national.statistics import read_statistics, statistics_files
from capri_models.capri.national.synthetic import write_synthetic_statistics
from capri_models.capri.sets import GRASS
from capri_workbench.results import write_gdx
from capri_workbench.task import Context, InputError, find_path, find_table

DEFAULT_STATISTICS = "../faostat"


def prepare_national_database(context: Context) -> None:
    (code,) = context.values["countries"]
    first, last = _ex_post_years(context)
    files, synthetic = _statistics(context, code)
    country = read_statistics(files, code, first, last)
    if files and not country.series:
        context.note(f"The statistics have nothing on {code} for {first} to {last}. Its series will be flat.")
    context.checkpoint("statistics", (NATIONAL.cube(national_records([c]), synthetic) for c in [country]))
    fill_gaps(country)
    identities = YieldIdentities(country)
    if (solution := adjust(context, identities.problem(), synthetic)) is None:
        return
    identities.apply(solution)
    sum_other_cereals(country)
    _write(context, [country], synthetic, f"coco/coco1_corrections{code}.csv")


def finish_national_database(context: Context) -> None:
    first, last = _ex_post_years(context)
    countries, synthetic = [], False
    for code, path in zip(context.values["countries"], context.inputs("prepared"), strict=True):
        (country,), invented = read_national(path, [code])
        countries.append(country.within(first, last))
        synthetic |= invented
    balances = MarketBalances(countries)
    if (solution := adjust(context, balances.problem(), synthetic)) is None:
        return
    balances.apply(solution)
    if count := len(balances.without_statistics):
        context.note(
            f"{count} markets have no statistics on trade or use. Their use is assumed to equal output."
        )
    _write(context, countries, synthetic, "coco/coco2_corrections.csv")


def build_regional_time_series(context: Context) -> None:
    (code,), year = context.values["countries"], context.values["base_year"]
    (country,), synthetic = read_national(context.input("national"), [code])
    synthetic |= context.folders.dat is None
    regions = observed_regions(data_folder(context), code, year)
    built = regional_series.RegionalSeries(country, regions, int(year))
    base = regional_series.BASE.cube(built.base_records(), synthetic)
    context.checkpoint("base year", [base])
    series = regional_series.SERIES.cube(by_year(built.series, built.years), synthetic)
    write_gdx(
        context.output("series"), [series, base, regional_series.ASSUMED.cube(built.assumed, synthetic)]
    )
    write_corrections(context.output("corrections"), built.corrections, synthetic)
    flat = sum(value for (region, _, row), value in built.assumed.items() if (region, row) == (code, LEVL))
    raised = sum(entry.row == LEVL and entry.found is not None for entry in built.corrections)
    context.note(
        f"Only {year} is observed by region. {flat:.0f} activities have no national series and are assumed "
        f"flat; in {raised} the regions exceed the country. See capreg/time_series_{year[-2:]}{code}.csv."
    )
    note_synthetic(context, synthetic)


def compile_rdp_data(context: Context) -> None:
    codes, synthetic = context.values["countries"], context.folders.dat is None
    levels, national = find_table(find_path(data_folder(context), LEVELS.path)), context.input("national")
    countries = read_national(national, codes)[0]
    land = {c.code: _land(levels, c, int(context.values["base_year"])) for c in countries}
    measures, path = rdp.default_measures(), user_file(context, "national_rdp_budgets")
    given = rdp.read_budgets(path, measures, land) if path else {}
    outside = (*rdp.OUTSIDE_EU28, *(["UK"] if context.values["eu_composition"] == "BREXIT" else []))
    budgets: Records = {}
    assumed: Records = {}
    for code in codes:
        for name, measure in measures.items():
            applied = measure._replace(rate=0.0) if code in outside else measure
            amounts, marks = rdp.distribute(code, land[code], name, applied, given, path)
            budgets |= amounts
            assumed |= marks
    cubes = [rdp.BUDGET.cube(budgets, synthetic), rdp.ASSUMED.cube(assumed, synthetic)]
    context.checkpoint("budget", cubes)
    write_gdx(context.output("budget"), cubes)
    if assumed:
        context.note(
            'Budgets marked in p_assumed are assumed rates times areas. Replace them by "RDP budgets".'
        )
    note_synthetic(context, synthetic)


def user_file(context: Context, control: str) -> Path | None:
    """The file that a control names, or None if it is empty."""
    typed = context.values[control].strip()
    path = find_table(find_path(context.folders.workspace, typed)) if typed else None
    if path and not path.is_file():
        raise InputError("there is no such file. Correct the setting, or leave it empty.", path)
    return path


def _land(levels: Path, country: Country, year: int) -> rdp.Land:
    land = {
        region: {"UAAR": cells["UAAR"], "GRAS": sum(cells.get(grass, 0.0) for grass in GRASS)}
        for region, cells in read_wide(levels, LEVELS, country.code).items()
        if cells.get("UAAR", 0.0) > 0
    }
    rest = {"UAAR": 0.0, "GRAS": 0.0}
    for kind in rest:
        if (kind, LEVL) in country.series:
            national = float(np.interp(year, country.years, country.get(kind, LEVL).values))
            rest[kind] = max(national - sum(areas[kind] for areas in land.values()), 0.0)
    return land | {country.code + regional_series.REST: rest}


def _ex_post_years(context: Context) -> tuple[int, int]:
    first, last = context.values["national_first_year"], context.values["national_last_year"]
    if first > last:
        raise InputError(f'"First ex post year" ({first}) is after "Last ex post year" ({last}). Swap them.')
    return first, last


def _statistics(context: Context, code: str) -> tuple[list[Path], bool]:
    """The files, and whether they are synthetic."""
    typed = context.values["national_statistics"].strip()
    if context.folders.dat is None and typed in ("", DEFAULT_STATISTICS):
        require_synthetic(code)
        write_synthetic_statistics(context.folders.scratch / "statistics", code)
        return statistics_files(context.folders.scratch / "statistics"), True
    folder = find_path(context.folders.dat or context.folders.workspace, typed)
    files = statistics_files(folder) if typed and folder.is_dir() else []
    if not files and typed not in ("", DEFAULT_STATISTICS):
        raise InputError(
            'found no .tsv, .csv or .xlsx file here. Correct "Folder of national statistics".', folder
        )
    if not files:
        place = f" in {folder}" if typed else ""
        context.note(
            f"No national statistics{place}. The time series will be flat at the regions' base year."
        )
    return files, False


def _write(context: Context, countries: list[Country], synthetic: bool, listing: str) -> None:
    corrections = [entry for country in countries for entry in country.corrections]
    write_national(context.output("database"), countries, synthetic)
    write_corrections(context.output("corrections"), corrections, synthetic)
    filled = sum(entry.found is None and entry.used is not None for entry in corrections)
    changed = sum(entry.found is not None for entry in corrections)
    if filled or changed:
        context.note(f"Filled {filled} gaps and corrected {changed} figures. See {listing}.")
    note_synthetic(context, synthetic)
