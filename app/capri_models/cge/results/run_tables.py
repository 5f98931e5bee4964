"""A run as users read it: the data cube, bilateral trade, and a matrix for each region and year."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from capri_models.cge.calibration import Economy
from capri_models.cge.data.matrices import filled, matrix_of
from capri_models.cge.database import Database
from capri_models.cge.flows import flows
from capri_models.cge.reporting import INDICATORS, Table, bilateral_trade, indicators
from capri_models.cge.results.symbols import WORLD, cube, order_cube
from capri_models.cge.solution import Records, Solution
from capri_models.common.csv_files import Cell
from capri_workbench.results import Cube

ADD_UP = {
    *("gdp_real", "gdp_nominal", "consumption", "government_demand", "investment_demand", "exports"),
    *("imports", "population", "capital_stock", "emissions", "tariff_revenue", "government_saving"),
    *("foreign_saving", "output", "factor_use", "ev", "carbon_revenue", "indirect_taxes", "direct_tax"),
}
# A difference below this share of its terms is the solver's error, and counts as zero.
NOISE = 1e-10


@dataclass
class RunTables:
    """Each table's last label is the period."""

    database: Database
    periods: list[str] = field(default_factory=list)
    indicators: Records = field(default_factory=dict)
    trade: Records = field(default_factory=dict)
    matrices: Records = field(default_factory=dict)

    def add(self, period: str, economy: Economy, solution: Solution, reference: Solution | None) -> None:
        matrices = matrix_of(flows(economy, solution))
        cells = filled((matrices.regions, matrices.accounts, matrices.accounts), matrices.values)
        regional = _without_noise(indicators(economy, solution, reference))
        world = _world_totals(regional) if len(self.database.regions) > 1 else {}
        self.periods.append(period)
        for table, records in (
            (self.indicators, world | regional),
            (self.trade, bilateral_trade(economy, solution)),
            (self.matrices, cells),
        ):
            table.update({(*key, period): value for key, value in records.items() if value})

    def cubes(self) -> Iterator[Cube]:
        accounts = matrix_of(self.database).accounts
        yield order_cube(self.database, {"account": accounts, "indicator": INDICATORS, "year": self.periods})
        for name, dimensions, meaning, records in (
            ("p_cube", ("indicator", "region", "item"), "The data cube", self.indicators),
            ("p_trade", ("good", "origin", "destination"), "Trade at base-year prices", self.trade),
            ("p_sam", ("region", "receiver", "payer"), "Social accounting matrices", self.matrices),
        ):
            yield cube(name, (*dimensions, "year"), meaning, records, self.database)

    def cube_rows(self, scenario: str) -> Iterator[list[Cell]]:
        yield ["scenario", "indicator", "region", "item", "partner", "year", "value", "unit"]
        for (name, region, item, period), value in self.indicators.items():
            yield [scenario, name, region, item, "", period, value, INDICATORS[name][1]]
        for (good, origin, destination, period), value in self.trade.items():
            yield [scenario, "trade", origin, good, destination, period, value, INDICATORS["exports"][1]]

    def matrix_rows(self, scenario: str) -> Iterator[list[Cell]]:
        yield ["scenario", "year", "region", "row", "column", "value"]
        for (region, receiver, payer, period), value in self.matrices.items():
            yield [scenario, period, region, receiver, payer, value]


def _without_noise(records: Table) -> Table:
    def is_noise(name: str, region: str, item: str) -> bool:
        return name in ("ev", "ev_percent") and abs(records["ev_percent", region, item]) < 100 * NOISE

    return {key: value for key, value in records.items() if not is_noise(*key)}


def _world_totals(records: Table) -> Table:
    parts = defaultdict(list)
    for (name, _, item), value in records.items():
        if name in ADD_UP:
            parts[name, WORLD, item].append(value)
    return {key: sum(own) for key, own in parts.items() if abs(sum(own)) > NOISE * sum(map(abs, own))}
