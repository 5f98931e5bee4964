"""Users' data: a matrix in one file, or a folder of tables."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from capri_models.cge.data import sources
from capri_models.cge.data.balancing import balanced, require_balance
from capri_models.cge.data.checks import require_name
from capri_models.cge.data.folding import BASE_YEAR, database_of
from capri_models.cge.data.kinds import recognised
from capri_models.cge.data.matrices import GOODS, KINDS, TRADE_ITEMS, Matrices
from capri_models.cge.data.satellites import read_about, with_satellites
from capri_models.cge.data.sources import Names, Record
from capri_models.cge.data.synthetic import NOTE
from capri_models.cge.database import Array, Database
from capri_workbench.task import InputError

MAX_REGIONS = 200
MAX_ACCOUNTS = 500


def load_database(path: Path, balance: bool = False) -> Database:
    matrices = read_matrices(path)
    return completed(balanced(matrices)[0] if balance else matrices, path)


def completed(matrices: Matrices, path: Path, base_year: int = BASE_YEAR) -> Database:
    """The database of balanced matrices, with the other tables of the data folder."""
    require_balance(matrices)
    return with_satellites(database_of(matrices), path, base_year)


def read_matrices(path: Path) -> Matrices:
    """The flows as they were given, balanced or not."""
    files, is_synthetic = sources.matrix_files(path), read_about(path).synthetic
    matrices = _assembled([record for file in files for record in sources.matrix_records(file)], files[0])
    matrices = replace(
        _with_kinds(matrices, path, files), synthetic=is_synthetic, notes=(NOTE,) * is_synthetic
    )
    if (trade := sources.trade_records(path, files)) is not None:
        return replace(matrices, trade=_trade(matrices, trade))
    if len(matrices.regions) > 1:
        raise InputError(
            f"there are {len(matrices.regions)} regions, and no trade between them. "
            "Add trade.csv to the data folder, or give one region's matrix.",
            path,
        )
    return matrices


def _assembled(records: list[Record], path: Path) -> Matrices:
    if not records:
        raise InputError("this matrix is empty. Fill it in.", path)
    regions, accounts = (
        _names(records, [0], "region", MAX_REGIONS),
        _names(records, [1, 2], "account", MAX_ACCOUNTS),
    )
    values = np.zeros((len(regions.names), len(accounts.names), len(accounts.names)))
    places: dict[tuple[str, str], tuple[Path, int]] = {}
    seen: set[tuple[object, ...]] = set()
    for (region, row, column), value, file, line in records:
        at = (
            regions.find(region, file, line),
            accounts.find(row, file, line),
            accounts.find(column, file, line),
        )
        sources.require_once(seen, at, file, line)
        values[at] = value
        places.setdefault((regions.names[at[0]], accounts.names[at[1]]), (file, line))
    return Matrices(
        regions=tuple(regions.names),
        accounts=tuple(accounts.names),
        kinds=(),
        values=values,
        path=path,
        places=places,
    )


def _names(records: list[Record], positions: list[int], what: str, limit: int) -> Names:
    names: dict[str, str] = {}
    for at in positions:
        for record in records:
            if (key := record.labels[at].casefold()) not in names:
                names[key] = require_name(record.labels[at], record.path, record.line)
                if len(names) > limit:
                    raise InputError(
                        f"there are more than {limit} {what}s. Aggregate them.", record.path, record.line
                    )
    return Names(what, list(names.values()))


def _with_kinds(matrices: Matrices, source: Path, files: list[Path]) -> Matrices:
    names, given, energy = Names("account", matrices.accounts), {}, set()
    for file in (file for file in files if sources.has_symbol(file, "accounts")):
        for (account, kind), *_ in sources.gdx_records(file, "accounts", ("account", "kind")):
            account = matrices.accounts[names.find(account, file, 0)]
            if kind.lower() == "energy":
                energy.add(account)
            else:
                given[account] = KINDS[Names("kind", KINDS).find(kind, file, 0)]
    if table := sources.optional_table(source, "accounts", ("account", "kind")):
        sources.require_columns(table, ("account", "kind", "energy"))
        seen: set[tuple[object, ...]] = set()
        for row in table.rows():
            account = matrices.accounts[names.find(table.text(row, "account"), table.path, row.line)]
            sources.require_once(seen, (account,), table.path, row.line)
            given[account] = table.choice(row, "kind", KINDS)
            if (
                table.has("energy")
                and table.text(row, "energy")
                and table.choice(row, "energy", ("yes", "no")) == "yes"
            ):
                if given[account] not in GOODS:
                    raise table.error(row, "only a sector or a commodity can be energy. Empty this cell.")
                energy.add(account)
    kinds = recognised(matrices.accounts) | given
    if unknown := [account for account in matrices.accounts if account not in kinds]:
        raise InputError(
            f"the kind of these accounts is not known: {', '.join(unknown[:20])}. Put the matrix in a data "
            "folder as sam.csv, and list them in accounts.csv with the columns account and kind.",
            *matrices.place(matrices.regions[0], unknown[0]),
        )
    accounts = tuple(given) if len(given) == len(kinds) else matrices.accounts
    order = [matrices.accounts.index(account) for account in accounts]
    return replace(
        matrices,
        accounts=accounts,
        kinds=tuple(kinds[account] for account in accounts),
        values=matrices.values[:, order][:, :, order],
        energy=frozenset(energy),
    )


def _trade(matrices: Matrices, records: list[Record]) -> Array:
    for kind in ("foreign", "tariff", "export_tax"):
        if matrices.kinds.count(kind) > 1:
            raise InputError(
                f"with a trade table, only one account may be of the kind {kind}. Add them up.",
                matrices.path or "",
            )
    partners, outside = Names("region", matrices.partners), len(matrices.regions)
    axes = (partners, partners, Names("good", matrices.goods), Names("item", TRADE_ITEMS))
    trade = np.zeros([len(axis.names) for axis in axes])
    seen: set[tuple[object, ...]] = set()
    for labels, value, path, line in records:
        at = tuple(axis.find(label, path, line) for axis, label in zip(axes, labels, strict=True))
        sources.require_once(seen, at, path, line)
        sells, buys, item = at[0] == outside, at[1] == outside, TRADE_ITEMS[at[3]]
        is_barred = {"value": sells and buys, "export_tax": sells, "margin": sells or buys, "tariff": buys}
        if value and is_barred[item]:
            raise InputError(
                f"the rest of the world is not modelled, so this flow can have no {item}. "
                "Give imports from it cif, and exports to it without its tariffs and margins.",
                path,
                line,
            )
        trade[at] = value
    return np.moveaxis(trade, 3, 0).copy()
