"""A social accounting matrix for each region, and the bilateral trade that links them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from capri_models.cge.database import FACTOR_KINDS, FINAL_USERS, OUTSIDE, REST_OF_WORLD, Array, Database

GOODS = ("sector", "commodity")
TAXES = ("output_tax", "sales_tax", "tariff", "export_tax", "direct_tax")
# Beside sectors and factors, a database has one account of each of these kinds, named like it.
OWN_ACCOUNTS = (*FINAL_USERS, *TAXES, "world_transport", "foreign")
KINDS = (*GOODS, "activity", *FACTOR_KINDS, *OWN_ACCOUNTS, "enterprise", "stocks", "domestic_margin")
TRADE_ITEMS = ("value", "export_tax", "margin", "tariff")


@dataclass(frozen=True, eq=False, kw_only=True)
class Matrices:
    """Without `trade` there is one region, which trades with the rest of the world."""

    regions: tuple[str, ...]
    accounts: tuple[str, ...]
    kinds: tuple[str, ...]
    values: Array  # region, the account that receives, the account that pays
    trade: Array | None = None  # item, origin, destination, good
    energy: frozenset[str] = frozenset()
    synthetic: bool = False
    notes: tuple[str, ...] = ()
    path: Path | None = None
    places: Mapping[tuple[str, str], tuple[Path, int]] = field(default_factory=dict)  # by region and account

    @property
    def goods(self) -> tuple[str, ...]:
        return tuple(self.accounts[at] for at in self.of_kind(*GOODS))

    @property
    def partners(self) -> tuple[str, ...]:
        return (*self.regions, REST_OF_WORLD)

    def of_kind(self, *kinds: str) -> NDArray[np.intp]:
        return np.flatnonzero([kind in kinds for kind in self.kinds])

    def gaps(self) -> Array:
        """Region, account: the row's total less the column's."""
        return np.asarray(self.values.sum(2) - self.values.sum(1))

    def place(self, region: str, account: str) -> tuple[Path | str, int]:
        """The file and the line of an account's row, as far as they are known."""
        return self.places.get((region, account), (self.path or "", 0))


def filled(labels: Sequence[Sequence[str]], values: Array) -> dict[tuple[str, ...], float]:
    """The cells that are not zero, by their labels."""
    places = np.nonzero(values)
    columns = [np.array(axis, dtype=object)[at].tolist() for axis, at in zip(labels, places, strict=True)]
    return dict(zip(zip(*columns, strict=True), values[places].tolist(), strict=True))


def matrix_of(database: Database) -> Matrices:
    """The foreign account is paid for imports cif, and pays for exports fob."""
    base, accounts = database, (*database.sectors, *database.factors, *OWN_ACCOUNTS)
    goods, first_own = slice(len(base.sectors)), len(accounts) - len(OWN_ACCOUNTS)
    factors = slice(goods.stop, first_own)
    at = {name: place for place, name in enumerate(OWN_ACCOUNTS, first_own)}
    values = np.zeros((len(base.regions), len(accounts), len(accounts)))
    values[:, goods, goods] = base.intermediates
    values[:, goods, first_own : first_own + len(FINAL_USERS)] = base.purchases[:, :, goods.stop :]
    values[:, factors, goods] = base.factor_payments
    values[:, at["household"], factors] = base.factor_payments.sum(2)
    values[:, goods, at["foreign"]] = base.fob[:OUTSIDE].sum(1)
    values[:, at["foreign"], goods] = base.cif[:, :OUTSIDE].sum(0)
    values[:, goods, at["world_transport"]] = base.margin_supply
    for tax, paid in (
        ("output_tax", base.output_tax),
        ("sales_tax", base.sales_tax),
        ("tariff", base.tariffs[:, :OUTSIDE].sum(0)),
        ("export_tax", base.export_tax[:OUTSIDE].sum(1)),
    ):
        values[:, at[tax], goods] = paid
        values[:, at["government"], at[tax]] = paid.sum(1)
    for receiver, payer, paid in (
        ("direct_tax", "household", base.direct_tax),
        ("government", "direct_tax", base.direct_tax),
        ("household", "government", base.transfers),
        ("household", "foreign", base.household_from_abroad),
        ("government", "foreign", base.government_from_abroad),
        ("investment", "household", base.household_savings),
        ("investment", "government", base.government_savings),
        ("investment", "foreign", base.foreign_savings),
        ("world_transport", "foreign", base.margin_supply.sum(1)),
    ):
        values[:, at[receiver], at[payer]] = paid
    return Matrices(
        regions=base.regions,
        accounts=accounts,
        kinds=("sector",) * goods.stop + base.factor_kinds + OWN_ACCOUNTS,
        values=values,
        trade=np.stack([base.trade, base.export_tax, base.margins, base.tariffs]),
        energy=frozenset(name for name, flag in zip(base.sectors, base.energy, strict=True) if flag),
        synthetic=base.synthetic,
        notes=base.notes,
    )
