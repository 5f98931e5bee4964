"""A solved market, and its records."""

from dataclasses import dataclass

import numpy as np

from capri_models.capri.gdx.symbols import Records
from capri_models.capri.market.arrays import flow_records
from capri_models.capri.market.baseline import USES, ratio
from capri_models.capri.market.products import EU, PRODUCTS
from capri_models.capri.market.system import Point, System, unknowns
from capri_models.capri.market.welfare import duties, welfare_changes
from capri_models.capri.region import Array

WORLD = "WORLD"


@dataclass(frozen=True, eq=False)
class Equilibrium:
    system: System
    state: Array
    point: Point

    def price_indices(self, bloc: str = EU) -> dict[str, float]:
        """The producer price of each product, with 1 for the baseline."""
        indices = np.exp(self.point.prices[self.system.base.blocs.index(bloc)])
        return dict(zip(PRODUCTS, indices.tolist(), strict=True))

    def start_values(self) -> Records:
        """Keyed by (bloc, variable), so they fit into p_start."""
        return dict(zip(unknowns(self.system.base), self.state.tolist(), strict=True))

    def welfare(self, bloc: str = EU) -> float:
        """The change in 1000 EUR, without the income of the coupled regions' farms and their premiums."""
        changes = welfare_changes(self.system, self.point)["WELF"]
        return float(changes[self.system.base.blocs.index(bloc)].sum())

    def trade_records(self) -> Records:
        """For p_tradeFlows(importer, exporter, product, year)."""
        return flow_records(self.point.flows, self.system.base.blocs, self.system.base.year)

    def records(self) -> Records:
        """For DATAOUT(bloc, "", position, product, year)."""
        base, point = self.system.base, self.point
        trade = point.flows * base.abroad
        # A CES composite is not the sum of its tonnes, so the tonnes bought are shared among the uses.
        used = base.use_shares * np.exp(point.uses)
        quantities = {
            "GROF": point.flows.sum(axis=2).T,
            "IMPT": trade.sum(axis=1).T,
            "EXPT": trade.sum(axis=2).T,
            **dict(zip(USES, ratio(used, used.sum(axis=0)) * point.flows.sum(axis=1).T, strict=True)),
            "TRQ": self.system.shocks.quotas * base.dutiable_imports,
        }
        prices = {
            "PPRI": base.prices * np.exp(point.prices) * (base.production > 0),
            "CPRI": ratio(base.spending.sum(axis=0), base.use) * np.exp(point.costs),
        }
        money = dict(zip(("TREV", "QRNT"), duties(self.system, point), strict=True))
        money |= welfare_changes(self.system, point)

        records: Records = {}
        for position, table in (quantities | prices | money).items():
            if position not in prices:
                table = np.vstack([table, table.sum(axis=0)])
            if position in money:
                table = np.column_stack([table, table.sum(axis=1)])
            for bloc, row in zip((*base.blocs, WORLD), table.tolist(), strict=False):
                cells = zip((*PRODUCTS, "TOTAL"), row, strict=False)
                records.update(
                    {(bloc, "", position, item, base.year): value for item, value in cells if value}
                )
        return records
