"""The balance check, and balancing by least cross-entropy with signs kept (the objective of GRAS).

All flows of all regions are the arcs of one network. It is balanced when each node pays what it receives.
Further nodes stand between a matrix's totals of trade and the bilateral flows, so that these agree too.
"""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

from capri_models.cge.data.matrices import GOODS, Matrices
from capri_models.cge.database import Array
from capri_workbench.task import InputError

TOLERANCE = 1e-10  # of the check, as a share of the account's turnover
PRECISION = 1e-13  # of balancing
_LISTED = 100
_LINKS = ("imports", "exports", "export tax", "tariffs")
_ARCS = ("fob value", "export tax", "margin", "tariff")


class Gap(NamedTuple):
    """Receipts less outlays or, for a total of trade, the matrix less the trade table."""

    region: str
    account: str
    gap: float
    path: Path | str
    line: int


class Change(NamedTuple):
    """For a bilateral flow, `region` is the exporter and `column` the importer."""

    region: str
    row: str
    column: str
    before: float
    after: float


def imbalances(matrices: Matrices) -> list[Gap]:
    """The largest gap comes first."""
    gaps, size = matrices.gaps(), abs(matrices.values)
    named = [
        (matrices.regions[r], matrices.accounts[a], matrices.accounts[a], gaps[r, a])
        for r, a in np.argwhere(abs(gaps) > TOLERANCE * (size.sum(1) + size.sum(2)) / 2)
    ]
    if matrices.trade is not None:
        network, goods = _Network(matrices), matrices.goods
        gaps, turnover = network.gaps(network.flows)
        is_off = abs(gaps) > TOLERANCE * turnover
        for link, r, g in np.argwhere(is_off[network.links]):
            gap = gaps[network.links[link, r, g]] * (-1 if _LINKS[link] == "exports" else 1)
            named.append(
                (matrices.regions[r], f"{_LINKS[link]} of {goods[g]} against the trade table", goods[g], gap)
            )
        if is_off[network.pool]:
            named.append(
                ("world", "world_transport against the trade table's margins", "", -gaps[network.pool])
            )
    found = [Gap(region, name, float(gap), *matrices.place(region, row)) for region, name, row, gap in named]
    return sorted(found, key=lambda gap: -abs(gap.gap))


def require_balance(matrices: Matrices) -> None:
    if not (gaps := imbalances(matrices)):
        return
    lines = [
        f"the data is out of balance in {len(gaps)} accounts. Correct it, or switch balancing on. "
        "The gaps, as the row's total less the column's:"
    ]
    for gap in gaps[:_LISTED]:
        place = f" ({Path(gap.path).name}:{gap.line})" if gap.line else ""
        lines.append(f"  {gap.region}, {gap.account}: {gap.gap:+.6g}{place}")
    lines += [f"  and {len(gaps) - _LISTED} smaller ones"] * (len(gaps) > _LISTED)
    raise InputError("\n".join(lines), gaps[0].path, gaps[0].line)


def balanced(matrices: Matrices) -> tuple[Matrices, list[Change]]:
    """Zeros stay zero, and no flow changes its sign. Matrices that pass the check are left as they are."""
    if not (gaps := imbalances(matrices)):
        return matrices, []
    network = _Network(matrices)
    before, after = network.flows, network.solved()
    moved = abs(after - before)
    changes = [
        Change(*network.name(arc), float(before[arc]), float(after[arc]))
        for arc in np.argsort(-moved, kind="stable")
        if moved[arc] > PRECISION * abs(before[arc])
    ]
    note = f"Balancing closed {len(gaps)} gaps of up to {abs(gaps[0].gap):.4g}."
    note += f" It changed {len(changes)} flows."
    for title, arc in (("", moved.argmax()), (" relative", (moved / abs(before)).argmax())):
        note += f" The largest{title} change: {', '.join(network.name(arc))}"
        note += f" from {before[arc]:.6g} to {after[arc]:.6g}."
    return replace(network.with_flows(after), notes=(*matrices.notes, note)), changes


class _Network:
    def __init__(self, matrices: Matrices) -> None:
        self.matrices, self.goods = matrices, matrices.goods
        regions, accounts, _ = matrices.values.shape
        self.cells = region, row, column = np.nonzero(matrices.values)
        self.receivers, self.payers = region * accounts + row, region * accounts + column
        self.flows = matrices.values[self.cells]
        self.outside, self.pool = regions * accounts, regions * accounts + 1
        shape = (len(_LINKS), regions, len(self.goods))
        self.links = self.pool + 1 + np.arange(np.prod(shape)).reshape(shape)
        self.size = self.pool + 1 + self.links.size
        if matrices.trade is not None:
            self._link_totals()
            self._add_trade(matrices.trade)

    def _link_totals(self) -> None:
        (region, row, column), kinds = self.cells, np.array(self.matrices.kinds)
        is_good = np.isin(kinds, GOODS)
        good = np.cumsum(is_good) - 1
        self.receivers[kinds[row] == "foreign"] = self.payers[kinds[column] == "foreign"] = self.outside
        self.payers[(kinds[row] == "world_transport") & (kinds[column] == "foreign")] = self.pool
        imports, exports, export_tax, tariffs = self.links
        for kind, nodes in (("foreign", imports), ("export_tax", export_tax), ("tariff", tariffs)):
            arcs = (kinds[row] == kind) & is_good[column]
            self.receivers[arcs] = nodes[region[arcs], good[column[arcs]]]
        arcs = is_good[row] & (kinds[column] == "foreign")
        self.payers[arcs] = exports[region[arcs], good[row[arcs]]]

    def _add_trade(self, trade: Array) -> None:
        values = np.concatenate([trade[:1] + trade[1:2], trade[1:]])
        self.routes = item, origin, destination, good = np.nonzero(values)
        imports, exports, export_tax, tariffs = np.pad(
            self.links, ((0, 0), (0, 1), (0, 0)), constant_values=self.outside
        )

        def account(kind: str, region: NDArray[np.intp]) -> NDArray[np.intp]:
            found = self.matrices.of_kind(kind)
            if not len(found):
                return np.full_like(region, self.outside)
            return region * len(self.matrices.accounts) + int(found[0])

        buyers = imports[destination, good]
        payers = np.choose(item, [buyers, export_tax[origin, good], buyers, tariffs[destination, good]])
        receivers = np.choose(
            item,
            [
                exports[origin, good],
                account("export_tax", origin),
                np.full_like(item, self.pool),
                account("tariff", destination),
            ],
        )
        self.payers, self.receivers = np.r_[self.payers, payers], np.r_[self.receivers, receivers]
        self.flows = np.r_[self.flows, values[self.routes]]

    def gaps(self, flows: Array) -> tuple[Array, Array]:
        """Each node's receipts less its outlays, and its turnover."""
        sums = [
            np.bincount(nodes, part, self.size)
            for part in (flows, abs(flows))
            for nodes in (self.receivers, self.payers)
        ]
        return np.asarray(sums[0] - sums[1], dtype=float), (sums[2] + sums[3]) / 2

    def name(self, arc: int | np.intp) -> tuple[str, str, str]:
        matrices, count = self.matrices, len(self.cells[0])
        if arc < count:
            region, row, column = (axis[arc] for axis in self.cells)
            return matrices.regions[region], matrices.accounts[row], matrices.accounts[column]
        item, origin, destination, good = (axis[arc - count] for axis in self.routes)
        return (
            matrices.partners[origin],
            f"{_ARCS[item]} of {self.goods[good]}",
            matrices.partners[destination],
        )

    def with_flows(self, flows: Array) -> Matrices:
        values, trade, count = np.zeros_like(self.matrices.values), None, len(self.cells[0])
        values[self.cells] = flows[:count]
        if self.matrices.trade is not None:
            trade = np.zeros_like(self.matrices.trade)
            trade[self.routes] = flows[count:]
            trade[0] -= trade[1]
        return replace(self.matrices, values=values, trade=trade)

    def solved(self) -> Array:
        """Newton's method on the dual: a flow is scaled by the ratio of its two nodes' multipliers."""
        flows, sign = self.flows, np.sign(self.flows)
        free = self._free_nodes()
        ends = (np.r_[self.receivers, self.payers], np.tile(np.arange(len(flows)), 2))
        incidence = sparse.csr_array((np.repeat([1.0, -1.0], len(flows)), ends), (self.size, len(flows)))[
            free
        ]
        for _ in range(200):
            gaps, turnover = self.gaps(flows)
            if (abs(gaps) <= PRECISION * turnover).all():
                return flows
            laplacian = (incidence * abs(flows)) @ incidence.T
            step = -sign * (incidence.T @ spsolve(laplacian.tocsc(), gaps[free], permc_spec="MMD_AT_PLUS_A"))
            if not (longest := abs(step).max()) > 0:
                break
            # A step this short always lowers a sum of exponentials, and tends to the full one.
            flows = flows * np.exp(step * np.log1p(longest) / longest)
        raise InputError(
            "balancing does not converge. Check the units of the accounts with the largest gaps.",
            self.matrices.path or "",
        )

    def _free_nodes(self) -> NDArray[np.intp]:
        """All but the largest node of each circuit. A flow that lies on no circuit could only become zero."""
        ends = np.where(self.flows > 0, [self.payers, self.receivers], [self.receivers, self.payers])
        graph = sparse.csr_array((np.ones(len(self.flows)), tuple(ends)), (self.size, self.size))
        _, circuit = connected_components(graph, connection="strong")
        if len(stranded := np.flatnonzero(circuit[self.payers] != circuit[self.receivers])):
            names = [self.name(arc) for arc in stranded[:10]]
            raise InputError(
                "no balance keeps the zeros and signs: nothing offsets these flows (region, row, column): "
                f"{'; '.join(map(', '.join, names))}. Add the missing flows, or remove these.",
                *self.matrices.place(*names[0][:2]),
            )
        by_size = np.argsort(-self.gaps(self.flows)[1], kind="stable")
        return np.delete(by_size, np.unique(circuit[by_size], return_index=True)[1])
