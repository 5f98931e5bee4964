"""The tasks "Prepare FAOSTAT database" and "Build global database"."""

import numpy as np

from capri_models.capri.data.repairs import Repair, count_repairs, write_repairs
from capri_models.capri.gdx.symbols import START
from capri_models.capri.market.arrays import ArrayFile, flow_records, table_records
from capri_models.capri.market.baseline import USES
from capri_models.capri.market.products import PRODUCTS
from capri_models.capri.market.storage import TARIFFS, TRADE_FLOWS
from capri_models.capri.world.assumptions import PRODUCT_USES, UK_SHARES
from capri_models.capri.world.balancing import Balancing
from capri_models.capri.world.cleaning import adjustments, choose_targets, clean_flows
from capri_models.capri.world.composition import join_uk_to_eu, split_off_uk
from capri_models.capri.world.job import WorldJob
from capri_models.capri.world.policy import baseline_tariffs
from capri_models.capri.world.sources import read_balances, read_eu_tariffs, read_prices, read_trade
from capri_models.capri.world.symbols import DATA_MARKET, FAO_FLOWS, SUA_FINAL, balances
from capri_workbench.task import Context


def prepare_faostat_database(context: Context) -> None:
    job = WorldJob(context)
    repairs: list[Repair] = []
    blocs, reported = read_trade(job.source("trade"))
    production, use = read_balances(job.source("balances"), blocs)
    prior = clean_flows(reported, blocs, use, repairs)
    before = balances(prior)
    job.checkpoint("cleaned", SUA_FINAL, table_records(before, blocs, job.year))

    production = choose_targets("production", production, before["GROF"], blocs, repairs)
    use = choose_targets("consumption", use, before["DOMM"], blocs, repairs)
    solved = job.balance(Balancing(prior, production, use), blocs, job.start_values(context.input("start")))
    if solved is None:
        return
    flows, start = solved
    after = balances(flows)
    for position, item in (("GROF", "production"), ("DOMM", "use")):
        repairs += adjustments(item, before[position], after[position], blocs)

    job.write(context.output("balances"), {SUA_FINAL: table_records(after, blocs, job.year)})
    job.write(context.output("trade"), {FAO_FLOWS: flow_records(flows, blocs, job.year)})
    job.write(context.output("start"), {START: start})
    write_repairs(context.output("repairs"), repairs)
    context.note(f"Corrections: {count_repairs(repairs) or 'none'}.")
    job.finish()


def build_global_database(context: Context) -> None:
    job = WorldJob(context)
    fao = ArrayFile(context.input("trade"), FAO_FLOWS)
    job.follow(fao.path, fao.synthetic)
    uk_shares = UK_SHARES.columns(job.assumption("own_uk", "the UK's production and trade"), PRODUCTS)
    blocs, flows = split_off_uk(fao.flows, fao.blocs, uk_shares)
    job.checkpoint("with_uk", SUA_FINAL, table_records(balances(flows), blocs, job.year))
    if context.values["eu_composition"] == "EU28":
        blocs, flows = join_uk_to_eu(flows, blocs)

    tables = balances(flows)
    uses = PRODUCT_USES.columns(
        job.assumption("own_products", "the shares of food, feed and processing"), PRODUCTS
    )
    per_cent = (100 - uses["feed"] - uses["processing"], uses["feed"], uses["processing"])
    tables |= {use: tables["DOMM"] * share / 100 for use, share in zip(USES, per_cent, strict=True)}
    tables["PPRI"] = np.tile(read_prices(job.source("prices")), (len(blocs), 1))
    own_tariffs = job.assumption("own_tariffs", "tariffs outside the EU")
    tariffs = baseline_tariffs(blocs, read_eu_tariffs(job.source("tariffs")), own_tariffs)

    symbols = {
        DATA_MARKET: table_records(tables, blocs, job.year),
        TRADE_FLOWS: flow_records(flows, blocs, job.year),
        TARIFFS: flow_records(tariffs, blocs, job.year),
    }
    job.write(context.output("database"), symbols)
    job.finish()
