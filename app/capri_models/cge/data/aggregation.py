"""Fewer regions, sectors and factors. Flows are summed, and rates are averaged with weights."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from capri_models.cge.data.checks import require_distinct_names, require_name
from capri_models.cge.data.sources import Names, require_once
from capri_models.cge.database import FINAL_USERS, FLOWS, HOUSEHOLD, Array, Database
from capri_workbench.task import InputError, read_table

Aggregation = Mapping[str, Mapping[str, str]]  # for each of SETS, the aggregate of each member
SETS = ("region", "sector", "factor")


def read_mapping(path: Path, database: Database) -> Aggregation:
    table = read_table(path, ("set", "member", "aggregate"))
    members = {name: Names(name, labels) for name, labels in zip(SETS, database.labels("rgf"), strict=True)}
    mapping: dict[str, dict[str, str]] = {name: {} for name in SETS}
    seen: set[tuple[object, ...]] = set()
    for row in table.rows():
        name = table.choice(row, "set", SETS)
        at = members[name].find(table.text(row, "member"), table.path, row.line)
        require_once(seen, (name, at), table.path, row.line)
        mapping[name][members[name].names[at]] = require_name(
            table.text(row, "aggregate"), table.path, row.line
        )
    return mapping


def aggregate(database: Database, mapping: Aggregation) -> Database:
    """A member that the mapping does not name stays as it is. Trade within an aggregate stays trade."""
    base = database
    (regions, r), (sectors, g), (factors, f) = (
        _groups(labels, mapping.get(name, {})) for name, labels in zip(SETS, base.labels("rgf"), strict=True)
    )
    partners, users = [*r, len(regions)], [*g, *range(len(sectors), len(sectors) + len(FINAL_USERS))]
    targets = {"r": r, "g": g, "f": f, "o": partners, "d": partners, "u": users}

    def summed(values: Array, axes: str) -> Array:
        places = [targets[axis] for axis in axes]
        totals = np.zeros([max(axis) + 1 for axis in places] + list(values.shape[len(axes) :]))
        np.add.at(totals, np.ix_(*places), values)
        return totals

    def mean(values: Array, weights: Array, axes: str) -> Array:
        weights = weights + 1e-30  # Members that all weigh nothing count alike.
        return summed(values * weights, axes) / summed(weights, axes)

    weights = {"income": base.purchases[:, :, HOUSEHOLD], "armington": base.purchases.sum(2)}
    weights |= {"origins": base.imports, "destinations": base.exports}
    axes = {name: own for name, (own, _) in FLOWS.items()} | {
        "emissions": "rgu",
        "population": "r",
        "capital_stock": "r",
    }
    sums: dict[str, Any] = {name: summed(getattr(base, name), own) for name, own in axes.items()}
    # An aggregate's growth drifts towards that of its fastest member, so it gets a rate for each year.
    years = (
        base.growth_years
        if len(regions) == len(r)
        else tuple(range(base.base_year + 1, base.base_year + 102))
    )

    def growth(rates: Array, paths: Array, sizes: Array) -> Array:
        levels = summed(paths * sizes[:, None], "r")
        return rates if len(regions) == len(r) else levels[:, 1:] / levels[:, :-1] - 1

    note = f"Aggregated: regions from {len(r)} to {len(regions)}, sectors from {len(g)} to {len(sectors)}"
    note += f", factors from {len(f)} to {len(factors)}."
    energy = summed(base.costs.sum(0) * np.where(base.energy, 1, -1) + 1e-30 * np.array(base.energy), "g") > 0
    mixed = dict.fromkeys(sectors[at] for at, flag in zip(g, base.energy, strict=True) if flag != energy[at])
    if mixed:
        note += f" These mix energy with other goods, and count as their larger part: {', '.join(mixed)}."
    result = replace(
        base,
        regions=regions,
        sectors=sectors,
        factors=factors,
        factor_kinds=_kinds(factors, f, base.factor_kinds),
        energy=tuple(energy.tolist()),
        depreciation=mean(base.depreciation, base.capital_stock, "r"),
        elasticities={
            name: mean(own, weights.get(name, base.costs), "rg") for name, own in base.elasticities.items()
        },
        growth_years=years,
        gdp_growth=growth(base.gdp_growth, base.gdp_path([base.base_year, *years]), base.gdp),
        population_growth=growth(
            base.population_growth, base.population_path([base.base_year, *years]), base.population
        ),
        notes=(*base.notes, note),
        **sums,
    )
    require_distinct_names(result)
    return result


def _groups(members: Sequence[str], mapping: Mapping[str, str]) -> tuple[tuple[str, ...], list[int]]:
    """The aggregates, and the position of each member's."""
    if unknown := [member for member in mapping if member not in members]:
        raise InputError(f"the mapping names {', '.join(unknown)}, which the data lacks. Correct it.")
    spellings: dict[str, str] = {}
    names = [spellings.setdefault(name.casefold(), name) for name in map(mapping.get, members, members)]
    groups = tuple(spellings.values())
    return groups, [groups.index(name) for name in names]


def _kinds(factors: Sequence[str], targets: Sequence[int], kinds: Sequence[str]) -> tuple[str, ...]:
    """Land and resources may join capital. Other kinds do not mix."""
    found = []
    for at, factor in enumerate(factors):
        own = sorted({kind for target, kind in zip(targets, kinds, strict=True) if target == at})
        if len(own) > 1 and (own[0] != "capital" or "labour" in own):
            raise InputError(
                f"the factor {factor} would mix {' and '.join(own)}. Keep them apart in the mapping."
            )
        found.append(own[0])
    return tuple(found)
