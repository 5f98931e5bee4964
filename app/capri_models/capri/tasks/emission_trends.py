"""The task "Estimate GHG emission coefficients"."""

from dataclasses import dataclass, field

import numpy as np

from capri_models.capri.environment.products import ProductEmissions
from capri_models.capri.environment.trends import TrendEstimation
from capri_models.capri.gdx.emissions import BETA1, BETA2, INTENSITY
from capri_models.capri.gdx.symbols import Records
from capri_models.capri.region import Array
from capri_models.capri.sets import ACTIVITIES
from capri_models.capri.solving.programme import NotSolved
from capri_models.capri.solving.solver import Solver
from capri_models.capri.tasks.inventories import SYNTHETIC_NOTE, read_history
from capri_models.capri.tasks.start_values import StartValues
from capri_workbench.results import write_gdx
from capri_workbench.task import Context

SMALLEST_RATE = 1e-9  # less is a solver's rounding of a flat series


@dataclass
class _Version:
    """The standard or the life-cycle results."""

    name: str
    intensities: Records = field(default_factory=dict)
    beta1: Records = field(default_factory=dict)
    beta2: Records = field(default_factory=dict)


def estimate_emission_coefficients(context: Context) -> None:
    countries, base_year = context.values["countries"], context.values["base_year"]
    starts = StartValues(context, "start")
    versions = [_Version("std"), _Version("lca")]
    synthetic = False
    files = zip(countries, context.inputs("database"), context.inputs("series"), strict=True)
    for done, (country, database, series) in enumerate(files, 1):
        history, is_synthetic = read_history(country, database, series, base_year)
        synthetic |= is_synthetic
        years = history.series.years
        products = ProductEmissions(history.regions(int(base_year)))
        by_year = [products.intensities(history.regions(year)) for year in years]
        for version in versions:
            intensities = np.array([values[version.name] for values in by_year])
            version.intensities |= {
                (country, activity, str(year)): value
                for year, values in zip(years, intensities.tolist(), strict=True)
                for activity, value in zip(ACTIVITIES, values, strict=True)
            }
            if intensities.any():
                _fit(context, starts, country, version, np.array(years, dtype=float), intensities)
        context.progress(done, len(countries))
    for version in versions:
        data = INTENSITY.cube(version.intensities, synthetic)
        context.checkpoint(f"intensities_{version.name}", [data])
        trends = [BETA1.cube(version.beta1, synthetic), BETA2.cube(version.beta2, synthetic)]
        write_gdx(context.output(version.name), [*trends, data])
    starts.write(synthetic)
    context.note(
        f"The coefficients per hectare and head are those of {base_year}, so the trends follow yields."
    )
    if synthetic:
        context.note(SYNTHETIC_NOTE)


def _fit(
    context: Context, starts: StartValues, country: str, version: _Version, years: Array, intensities: Array
) -> None:
    estimation = TrendEstimation(years, intensities)
    problem, programme = f"{country}_{version.name.upper()}", estimation.programme()
    start = starts.get(problem, estimation.names, programme.upper / 2)
    solver = Solver(context.values["solver"], context.values["solver_tolerance"])
    try:
        terms = solver.solve(programme, np.clip(start, programme.lower, programme.upper)).values
    except NotSolved as reason:
        context.log(f"{problem}: {reason}.")
        context.infeasible(problem)
        return
    starts.keep(problem, estimation.names, terms)
    levels, rates = estimation.coefficients(terms, int(context.values["base_year"]))
    for activity, level, rate in zip(estimation.activities, levels.tolist(), rates.tolist(), strict=True):
        version.beta1[country, activity] = level
        version.beta2[country, activity] = rate if abs(rate) > SMALLEST_RATE else 0.0
