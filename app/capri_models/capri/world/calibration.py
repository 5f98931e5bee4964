"""The task "Baseline calibration market model"."""

from dataclasses import replace

import numpy as np

from capri_models.capri.gdx.symbols import START
from capri_models.capri.market import Equilibrium, Market, NotConverged
from capri_models.capri.market.arrays import ArrayFile, table_records
from capri_models.capri.market.baseline import FOOD, USES, Baseline, ratio
from capri_models.capri.market.model import Start, relative_tolerance
from capri_models.capri.market.products import PRODUCTS
from capri_models.capri.market.storage import DATA_CAL, TARIFFS, TRADE_FLOWS, write_market
from capri_models.capri.region import Array
from capri_models.capri.scenarios import Scenario
from capri_models.capri.world.assumptions import GROWTH, PRODUCT_USES
from capri_models.capri.world.balancing import Balancing
from capri_models.capri.world.job import WorldJob
from capri_models.capri.world.policy import baseline_quotas
from capri_models.capri.world.projection import project_targets
from capri_models.capri.world.sources import read_armington, read_elasticities
from capri_models.capri.world.symbols import DATA_MARKET
from capri_workbench.task import Context, InputError

LARGEST_DEVIATION = 1e-6


def calibrate_market_model(context: Context) -> None:
    job = WorldJob(context)
    products = PRODUCT_USES.columns(job.assumption("own_products", "feed costs and income effects"), PRODUCTS)
    base = _base_year(context, job, products["feed_cost"] / 100)
    growth = GROWTH.columns(job.assumption("own_growth", "growth after the base year"), base.blocs)
    feed_weights = base.feed_cost_shares * base.prices
    years = context.values["simulation_years"]
    files = zip(
        years, context.inputs("start"), context.outputs("start"), context.outputs("market"), strict=True
    )

    for done, (year, start_in, start_out, result) in enumerate(files, 1):
        production, use, use_shares = project_targets(
            base.flows,
            base.use_shares,
            feed_weights,
            growth,
            products["income_elasticity"],
            int(year) - int(job.year),
        )
        targets = table_records({"GROF": production, "DOMM": use}, base.blocs, year)
        job.checkpoint(f"targets_{year}", DATA_CAL, targets)
        start = job.start_values(start_in)
        balanced = job.balance(Balancing(base.flows, production, use), base.blocs, start)
        if balanced is None:
            return
        flows, factors = balanced
        try:
            solved = _reproduce(
                context, Market(replace(base, year=year, flows=flows, use_shares=use_shares)), start
            )
        except NotConverged as reason:
            context.log(f"{year}: {reason}.")
            context.infeasible(f"{reason.where} in {year}")
            return
        write_market(result, solved)
        job.write(start_out, {START: factors | solved.start_values()})
        context.progress(done, len(years))
    job.finish()


def _base_year(context: Context, job: WorldJob, feed_cost_shares: Array) -> Baseline:
    file = ArrayFile(context.input("database"), TRADE_FLOWS)
    job.follow(file.path, file.synthetic)
    tables, tariffs = file.tables(DATA_MARKET, (*USES, "PPRI")), file.bilateral(TARIFFS)
    if (file.flows < 0).any() or (tables["PPRI"] <= 0).any():
        raise InputError(
            'a flow is negative or a price is missing. Run "Build global database" again.', file.path
        )
    uses = np.array([tables[use] for use in USES])
    uses[FOOD] += uses.sum(axis=0) == 0
    armington = read_armington(job.source("armington"))
    supply = read_elasticities(job.source("supply_elasticities"), armington["eps"], 0.001, 10)
    food = read_elasticities(job.source("food_elasticities"), armington["eta"], -5, -0.001)
    dutiable = (file.flows * (tariffs > 0)).sum(axis=1).T
    sizes, rates = baseline_quotas(file.blocs, dutiable, job.assumption("own_quotas", "tariff-rate quotas"))
    everywhere = np.ones((len(file.blocs), 1))
    return Baseline(
        year=file.year,
        blocs=file.blocs,
        synthetic=file.synthetic,
        flows=file.flows,
        tariffs=tariffs,
        prices=tables["PPRI"],
        use_shares=ratio(uses, uses.sum(axis=0)),
        quota_shares=sizes,
        quota_tariffs=rates,
        supply_elasticities=everywhere * supply,
        food_elasticities=everywhere * food,
        feed_cost_shares=everywhere * feed_cost_shares,
        home_substitution=everywhere * armington["sigma"],
        origin_substitution=everywhere * armington["rho2"],
    )


def _reproduce(context: Context, market: Market, start: Start) -> Equilibrium:
    """Solve without a change, and check that this returns the baseline."""
    settings = context.values
    if settings["random_restart"]:
        start = market.disturbed(start, context.random)
    solved = market.solve(
        Scenario(), start, solver=settings["solver"], tolerance=settings["solver_tolerance"]
    )
    limit = max(LARGEST_DEVIATION, 1000 * relative_tolerance(settings["solver_tolerance"]))
    errors = dict(zip(market.unknowns, np.abs(solved.point.prices).ravel().tolist(), strict=False))
    context.log(f"{market.year}: prices return to the baseline within {max(errors.values()):.1e}.")
    if settings["solver"] == "Pyomo":
        from capri_models.capri.market.equations import violations

        errors = violations(solved)
        context.log(f"{market.year}: the Pyomo equations hold within {max(errors.values()):.1e}.")
    (bloc, item), error = max(errors.items(), key=lambda entry: entry[1])
    if error > limit:
        raise NotConverged(f"the market {item} in {bloc}", f"it misses the baseline by {error:.1e}")
    return solved
