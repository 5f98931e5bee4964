"""From balanced matrices with any accounts to the model's own. No flow is lost, and each move is noted."""

from dataclasses import replace

import numpy as np

from capri_models.cge.data.checks import require_usable
from capri_models.cge.data.matrices import GOODS, TAXES, TRADE_ITEMS, Matrices
from capri_models.cge.database import (
    DEPRECIATION,
    ELASTICITIES,
    FACTOR_KINDS,
    GDP_GROWTH,
    OUTSIDE,
    POPULATION_GROWTH,
    Array,
    Database,
)
from capri_workbench.task import InputError

BASE_YEAR = 2020
_HOUSEHOLD = ("household", "enterprise", *FACTOR_KINDS)
_GOVERNMENT = ("government", *TAXES)
_INVESTMENT = ("investment", "stocks")
_FOREIGN = ("foreign", "world_transport")
_ON_OUTPUT = ("output_tax", "direct_tax", "government")
_INSTITUTIONS = {
    "household": _HOUSEHOLD,
    "government": _GOVERNMENT,
    "investment": _INVESTMENT,
    "foreign": _FOREIGN,
}
_OWNER = {kind: owner for owner, kinds in _INSTITUTIONS.items() for kind in kinds}
# What a payment between institutions counts as, by receiver and payer. The reverse is set off against it.
_PAYMENTS = {
    ("government", "household"): "direct_tax",
    ("household", "government"): "transfers",
    ("household", "foreign"): "household_from_abroad",
    ("government", "foreign"): "government_from_abroad",
    ("investment", "household"): "household_savings",
    ("investment", "government"): "government_savings",
    ("investment", "foreign"): "foreign_savings",
}
# The kinds that the model has as they are: for each receiver, its payers.
_AS_THEY_ARE = {
    **dict.fromkeys(GOODS, (*GOODS, "household", "government", "investment", *_FOREIGN)),
    **dict.fromkeys((*FACTOR_KINDS, "output_tax", "sales_tax", "tariff", "export_tax", "foreign"), GOODS),
    "household": (*FACTOR_KINDS, "government", "foreign"),
    "direct_tax": ("household",),
    "government": (*TAXES, "household", "foreign"),
    "investment": ("household", "government", "foreign"),
    "world_transport": ("foreign",),
}


def database_of(matrices: Matrices) -> Database:
    """The inverse of `matrix_of`. What is not a flow gets its default."""
    _refuse_flows_without_place(matrices)
    folded = _without_activities(_without_domestic_margins(matrices))
    values, goods, factors = folded.values, folded.of_kind(*GOODS), folded.of_kind(*FACTOR_KINDS)
    regions, shape = len(folded.regions), (len(folded.regions), len(goods))

    def paid(receivers: tuple[str, ...], payers: tuple[str, ...]) -> Array:
        return values[:, folded.of_kind(*receivers)][:, :, folded.of_kind(*payers)]

    transfers = {}
    for (receiver, payer), name in _PAYMENTS.items():
        ends = _INSTITUTIONS[receiver], _INSTITUTIONS[payer]
        back = 0 if (payer, receiver) in _PAYMENTS else paid(*ends[::-1]).sum((1, 2))
        transfers[name] = paid(*ends).sum((1, 2)) - back
    trade, carried = folded.trade, paid(GOODS, ("world_transport",)).sum(2)
    if trade is None:
        trade, carried = np.zeros((len(TRADE_ITEMS), regions + 1, regions + 1, len(goods))), np.zeros(shape)
        trade[1, :OUTSIDE, OUTSIDE] = export_tax = paid(("export_tax",), GOODS).sum(1)
        trade[0, :OUTSIDE, OUTSIDE] = paid(GOODS, _FOREIGN).sum(2) - export_tax
        trade[0, OUTSIDE, :OUTSIDE] = paid(("foreign",), GOODS).sum(1)
        trade[3, OUTSIDE, :OUTSIDE] = paid(("tariff",), GOODS).sum(1)
    final = [paid(GOODS, kinds).sum(2) for kinds in (_HOUSEHOLD, _GOVERNMENT, _INVESTMENT)]
    database = Database(
        regions=folded.regions,
        sectors=folded.goods,
        factors=tuple(folded.accounts[at] for at in factors),
        factor_kinds=tuple(folded.kinds[at] for at in factors),
        energy=tuple(good in folded.energy for good in folded.goods),
        purchases=np.dstack([paid(GOODS, GOODS), *final]),
        factor_payments=paid(FACTOR_KINDS, GOODS),
        output_tax=paid(_ON_OUTPUT, GOODS).sum(1),
        sales_tax=paid(("sales_tax",), GOODS).sum(1),
        trade=trade[0],
        export_tax=trade[1],
        margins=trade[2],
        tariffs=trade[3],
        margin_supply=carried,
        **transfers,
        emissions=np.zeros((*shape, len(goods) + len(final))),
        population=np.ones(regions),
        capital_stock=np.zeros(regions),  # not known yet
        depreciation=np.full(regions, DEPRECIATION),
        elasticities={name: np.full(shape, value) for name, (value, _) in ELASTICITIES.items()},
        base_year=BASE_YEAR,
        growth_years=(BASE_YEAR + 1,),
        gdp_growth=np.full((regions, 1), GDP_GROWTH),
        population_growth=np.full((regions, 1), POPULATION_GROWTH),
        synthetic=folded.synthetic,
        notes=(*folded.notes, *_reclassified(folded)),
    )
    require_usable(database, matrices)
    return database


def _refuse_flows_without_place(matrices: Matrices) -> None:
    inputs = (*GOODS, "domestic_margin", *FACTOR_KINDS, *_GOVERNMENT)
    of_activity = [kind for kind in inputs if kind not in ("tariff", "export_tax")] + ["activity"]
    allowed = {
        **dict.fromkeys(GOODS, (*inputs, "activity", "foreign")),
        "activity": of_activity,
        "domestic_margin": GOODS,
    }
    barred = np.array(
        [
            [payer in allowed and receiver not in allowed[payer] for payer in matrices.kinds]
            for receiver in matrices.kinds
        ]
    )
    # The trade table holds the exports of goods only.
    if matrices.trade is not None:
        barred[np.ix_(matrices.of_kind("activity", "domestic_margin"), matrices.of_kind("foreign"))] = True
    for r, row, column in np.argwhere(barred & (matrices.values != 0))[:1]:
        receiver, payer = (f"{matrices.accounts[at]} ({matrices.kinds[at]})" for at in (row, column))
        raise InputError(
            f"{payer} pays {matrices.values[r, row, column]:.6g} to {receiver}, "
            "and the model has no such flow. Move it, or correct the kinds in accounts.csv.",
            *matrices.place(matrices.regions[r], matrices.accounts[row]),
        )


def _shares(matrices: Matrices, account: int, flows: Array, lacks: str) -> Array:
    """Region, good: how the account is split."""
    totals = flows.sum(1, keepdims=True)
    for r in np.flatnonzero((totals[:, 0] == 0) & matrices.values[:, :, account].any(1))[:1]:
        name = matrices.accounts[account]
        raise InputError(
            f"{name} {lacks}. Correct its kind in accounts.csv.", *matrices.place(matrices.regions[r], name)
        )
    return np.asarray(flows / np.where(totals == 0, 1, totals))


def _without_domestic_margins(matrices: Matrices) -> Matrices:
    values, goods, notes = matrices.values.copy(), matrices.of_kind(*GOODS), list(matrices.notes)
    for at in matrices.of_kind("domestic_margin"):
        shares = _shares(matrices, at, values[:, goods, at], "buys no services")
        values[:, goods] += shares[:, :, None] * values[:, None, at]
        notes.append(
            f"The domestic margins in {matrices.accounts[at]} ({values[:, at].sum():.6g}) became "
            "purchases of their services by the accounts that paid them."
        )
        values[:, at] = values[:, :, at] = 0
    return replace(matrices, values=values, notes=tuple(notes))


def _without_activities(matrices: Matrices) -> Matrices:
    """An activity's costs go to the commodities that it makes, in proportion to its sales."""
    activities, goods = matrices.of_kind("activity"), matrices.of_kind(*GOODS)
    if not len(activities):
        return matrices
    values, spread = (
        matrices.values.copy(),
        np.tile(np.eye(len(matrices.kinds)), (len(matrices.regions), 1, 1)),
    )
    for at in activities:
        spread[:, at, at] = 0
        spread[:, at, goods] = _shares(matrices, at, values[:, at, goods], "sells to no commodity")
        values[:, at, goods] = 0
    notes = [f"{len(activities)} activities were merged with the commodities that they make."]
    if direct := values[:, activities].sum():
        notes.append(f"Their direct sales ({direct:.6g}), such as own consumption, became sales of these.")
    taxed = values[:, matrices.of_kind("sales_tax")][:, :, activities].sum()
    notes += [f"Their sales taxes ({taxed:.6g}) became taxes on all purchases of these commodities."] * bool(
        taxed
    )
    return replace(matrices, values=spread.swapaxes(1, 2) @ values @ spread, notes=(*matrices.notes, *notes))


def _reclassified(matrices: Matrices) -> list[str]:
    notes = [
        f"The {count} accounts of the kind {kind} were summed."
        for kind in _OWNER
        if kind not in FACTOR_KINDS and (count := matrices.kinds.count(kind)) > 1
    ]
    totals: dict[tuple[str, str], float] = {}
    for r, row, column in np.argwhere(matrices.values).tolist():
        receiver, payer = matrices.kinds[row], matrices.kinds[column]
        is_export = payer == "world_transport" and matrices.trade is None
        if is_export or payer not in _AS_THEY_ARE.get(receiver, ()):
            totals[receiver, payer] = totals.get((receiver, payer), 0) + matrices.values[r, row, column]
    return notes + [
        f"Payments from {payer} to {receiver} ({total:.6g}) {_fate(receiver, payer)}."
        for (receiver, payer), total in totals.items()
    ]


def _fate(receiver: str, payer: str) -> str:
    if payer in GOODS:
        return "count as output tax"
    if receiver in GOODS:
        return "count as exports" if payer in _FOREIGN else f"count as {_OWNER[payer]} purchases"
    ends = _OWNER[receiver], _OWNER[payer]
    if ends[0] == ends[1]:
        return f"stay within the {ends[0]} account"
    name = _PAYMENTS.get(ends) or _PAYMENTS[ends[::-1]]
    return f"{'count as' if ends in _PAYMENTS else 'were taken off'} {name.replace('_', ' ')}"
