"""The task "Build regional database"."""

from pathlib import Path

from capri_models.capri.allocation.estimation import InputEstimation
from capri_models.capri.allocation.methods import METHODS
from capri_models.capri.allocation.problem import Allocation
from capri_models.capri.costs import CostEstimation
from capri_models.capri.data.activity_factors import DEFAULT_FACTORS, USERS_FACTORS, Factors, read_factors
from capri_models.capri.data.cleaning import clean_regions, reported_slopes
from capri_models.capri.data.coefficients import with_factors
from capri_models.capri.data.input_sources import read_input_sources
from capri_models.capri.data.repairs import Repair, count_repairs, write_repairs
from capri_models.capri.data.sources import read_sources
from capri_models.capri.data.synthetic import REGION_COUNTS, write_synthetic_data
from capri_models.capri.gdx.allocations import FEED, FEED_BALANCE, FERTILISER, NUTRIENT_BALANCE
from capri_models.capri.gdx.database import Database, write_database
from capri_models.capri.gdx.regional_series import country_totals, read_series
from capri_models.capri.gdx.symbols import Records
from capri_models.capri.region import Array, Region
from capri_models.capri.sets import REMAINDER
from capri_models.capri.solving.programme import NotSolved
from capri_models.capri.tasks.job import Job
from capri_models.capri.tasks.start_values import StartValues
from capri_workbench.results import write_gdx
from capri_workbench.task import Context, InputError, find_path, find_table

DISTURBANCE = 0.5  # the most by which a random start moves a multiplier


def build_regional_database(context: Context) -> None:
    job = Job(context)
    (country,), year = context.values["countries"], context.values["base_year"]
    synthetic = context.folders.dat is None
    folder = context.folders.dat or _synthetic_folder(context, country, year)
    sources, inputs = read_sources(folder, country, year), read_input_sources(folder, country, year)
    repairs: list[Repair] = []
    regions = clean_regions(sources, repairs)
    if not regions:
        raise InputError(f"no region of {country} has activity levels. Add them, or deselect it.", folder)
    totals = _country_totals(context, country, regions, year)
    context.progress(1, 3)

    costs = CostEstimation(regions)
    programme = costs.programme()
    solution = job.solve(country, programme, costs.effects, sizes=programme.upper)
    if solution is None:
        return
    regions = [costs.complete(region, solution.values, repairs) for region in regions]
    slopes = [reported_slopes(region, sources, repairs) for region in regions]

    factors = _factors(context, folder, country, year)
    starts = StartValues(context, "allocation_start")
    estimation = InputEstimation(
        inputs, lambda name, problem: _allocate(context, starts, name, problem), repairs
    )
    regions = [estimation.complete(with_factors(region, inputs, factors, repairs)) for region in regions]
    job.checkpoint("feed", FEED, lambda: estimation.feed, synthetic)
    job.checkpoint("fertiliser", FERTILISER, lambda: estimation.fertiliser, synthetic)
    context.progress(2, 3)

    write_database(context.output("database"), Database(regions, slopes, synthetic), year, totals)
    _write_allocations(context, estimation, synthetic)
    write_repairs(context.output("repairs"), sorted(repairs, key=lambda repair: repair[:3]))
    starts.write(synthetic)
    job.finish(synthetic)
    context.log(f"The database holds {', '.join(region.code for region in regions)}.")
    if repairs:
        listing = f"capreg/repairs_{year[-2:]}{country}.csv"
        context.note(f"Repaired or left out: {count_repairs(repairs)}. See {listing}.")
    context.progress(3, 3)


def _synthetic_folder(context: Context, country: str, year: str) -> Path:
    if country not in REGION_COUNTS:
        known = ", ".join(REGION_COUNTS)
        raise InputError(f"the synthetic data has only {known}. Name a data folder for {country}.")
    folder = context.folders.scratch / "synthetic_data"
    write_synthetic_data(folder, year, [country])
    return folder


def _country_totals(context: Context, country: str, regions: list[Region], year: str) -> Records:
    path = context.input("series")
    if not path.exists():
        context.log(f'No total for {country}: "Build regional time series" has not written {path}.')
        return {}
    series = read_series(path)
    series.check_against(regions, year)
    totals = country_totals(country, regions, series, year)
    rest, whole = (totals[code, "UAAR", "LEVL", year] for code in (country + REMAINDER, country))
    context.log(f"Of {whole:,.1f} thousand ha, {rest:,.1f} lie in {country}{REMAINDER}, which has no model.")
    return totals


def _factors(context: Context, folder: Path, country: str, year: str) -> dict[str, Factors]:
    name = USERS_FACTORS.format(year=year)
    path = find_table(find_path(folder, name))
    if not path.exists():
        context.log(f"Methane, grazing and energy: default factors, as the data folder has no {name}.")
        path = DEFAULT_FACTORS
    return read_factors(path, country)


def _allocate(context: Context, starts: StartValues, name: str, allocation: Allocation) -> Array:
    """The quantities. If the solver fails, so does the job, once it has tried the other regions too."""
    rows = allocation.row_names
    if not rows:
        return allocation.prior
    try:
        solution = METHODS[context.values["solver"]](allocation, starts.get(name, rows, DISTURBANCE))
    except NotSolved as reason:
        context.log(f"{name}: {reason}.")
        context.infeasible(name)
        return allocation.prior
    starts.keep(name, rows, solution.duals)
    return allocation.quantities(solution.values)


def _write_allocations(context: Context, estimation: InputEstimation, synthetic: bool) -> None:
    files = {
        "feed": {FEED: estimation.feed, FEED_BALANCE: estimation.feed_balances},
        "fertiliser": {FERTILISER: estimation.fertiliser, NUTRIENT_BALANCE: estimation.nutrient_balances},
    }
    for name, symbols in files.items():
        write_gdx(
            context.output(name), [symbol.cube(records, synthetic) for symbol, records in symbols.items()]
        )
