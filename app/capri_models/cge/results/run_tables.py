"""A run as users read it: the data cube, bilateral trade, and a matrix for each region and year."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from capri_models.cge.calibration import Economy
from capri_models.cge.data.matrices import filled, matrix_of
from capri_models.cge.database import Database
from capri_models.cge.flows import flows
from capri_models.cge.reporting import INDICATORS, bilateral_trade, indicators
from capri_models.cge.results.symbols import WORLD, cube, order_cube
from capri_models.cge.solution import Records, Solution
from capri_models.common.csv_files import Cell
from capri_workbench.results import Cube

ADD_UP = frozenset(
    [
        "gdp_real",
        "gdp_nominal",
        "consumption",
        "government_demand",
        "investment_demand",
        "exports",
        "imports",
        "population",
        "capital_stock",
        "emissions",
        "tariff_revenue",
        "government_saving",
        "foreign_saving",
        "output",
        "factor_use",
        "ev",
    ]
)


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
        self.periods.append(period)
        for table, records in (
            (self.indicators, self._with_world(indicators(economy, solution, reference))),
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

    def _with_world(self, records: Mapping[tuple[str, ...], float]) -> Records:
        totals: Records = defaultdict(float)
        for (name, _, item), value in records.items():
            if name in ADD_UP and len(self.database.regions) > 1:
                totals[name, WORLD, item] += value
        return {**totals, **records}
