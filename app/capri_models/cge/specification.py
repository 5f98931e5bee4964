"""What a run is asked to do, as plain data: closure, policies and growth."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from capri_models.cge.database import Database

NUMERAIRES = ("consumer_prices", "wage", "world_prices")


@dataclass(frozen=True, kw_only=True)
class Closure:
    """Which variables are given. `fix` and `free` name further ones, as `name` or `name[label,label]`."""

    fiscal: str = "fixed_saving_and_spending"
    investment: str = "savings_driven"
    foreign: str = "fixed_foreign_saving"
    numeraire: str = "consumer_prices"
    numeraire_level: float = 1.0
    fix: tuple[str, ...] = ()
    free: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Shock:
    """`path` maps years to values: none before its first year, linear between, constant after its last.

    A number holds in every solved year. Empty `regions` or `sectors` mean all.
    """

    path: float | Mapping[int, float]
    regions: tuple[str, ...] = ()
    sectors: tuple[str, ...] = ()

    def value(self, year: int) -> float | None:
        if not isinstance(self.path, Mapping):
            return self.path
        before = max((known for known in self.path if known <= year), default=None)
        after = min((known for known in self.path if known > year), default=None)
        if before is None:
            return None
        if after is None:
            return self.path[before]
        return self.path[before] + (self.path[after] - self.path[before]) * (year - before) / (after - before)


@dataclass(frozen=True, kw_only=True)
class TariffChange(Shock):
    """Multiplies the importing `regions`' rates on the commodities `sectors`: 0 removes them.

    With `as_rate`, the value is the new rate itself.
    """

    origins: tuple[str, ...] = ()
    as_rate: bool = False


@dataclass(frozen=True, kw_only=True)
class CarbonTax(Shock):
    """A tonne, at base-year prices, with flows in billions and emissions in Mt. `sectors` must be empty."""


@dataclass(frozen=True, kw_only=True)
class EmissionsCap(Shock):
    """A share of base-year emissions, for `regions` together at one price. `sectors` must be empty."""


@dataclass(frozen=True, kw_only=True)
class ProductivityShock(Shock):
    """Multiplies the productivity of all factors in the activities `sectors`: 1.05 is 5 % more."""


@dataclass(frozen=True, kw_only=True)
class Scenario:
    name: str = "no_shock"
    shocks: tuple[Shock, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Growth:
    """Yearly rates (0.02 is 2 %) by region and year. A rate holds from its year on, the first also before.

    `years` starts with the base year and may have gaps. A region without a rate grows at 0.
    """

    years: tuple[int, ...]
    gdp: Mapping[tuple[str, int], float] = field(default_factory=dict)
    population: Mapping[tuple[str, int], float] = field(default_factory=dict)
    energy_efficiency: float = 0.01


def growth_of(database: "Database", years: Sequence[int]) -> Growth:
    """The database's own rates."""
    places = [
        ((region, year), (row, column))
        for row, region in enumerate(database.regions)
        for column, year in enumerate(database.growth_years)
    ]
    return Growth(
        years=tuple(years),
        gdp={key: float(database.gdp_growth[place]) for key, place in places},
        population={key: float(database.population_growth[place]) for key, place in places},
    )
