"""Evaluates all equations and their derivatives, with one NumPy call for each operator and level."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from capri_models.cge.solving.compiling import Nodes, Operator
from capri_models.cge.solving.outcomes import Floats, Indices


@dataclass(frozen=True)
class Group:
    """The nodes of one level and operator. An edge joins a node to one of its operands."""

    operator: Operator
    nodes: slice
    edges: slice
    starts: Indices  # of each node's edges, within the group


@dataclass(frozen=True)
class Evaluation:
    residuals: Floats
    sizes: Floats  # what the residuals are measured against
    partials: Floats  # of each edge's node by its operand


def _apply(operator: Operator, operands: Floats, starts: Indices) -> tuple[Floats, list[Floats | float]]:
    """The nodes' values, and their derivatives by the first and any second operand."""
    first, second = operands[::2], operands[1::2]
    match operator:
        case Operator.SUM:
            return np.add.reduceat(operands, starts), [1.0]
        case Operator.SUBTRACT:
            return first - second, [1.0, -1.0]
        case Operator.NEGATE:
            return -operands, [-1.0]
        case Operator.MULTIPLY:
            return first * second, [second, first]
        case Operator.DIVIDE:
            value = first / second
            return value, [1 / second, -value / second]
        case Operator.POWER:
            value = first**second
            by_base = np.where(second == 0, 0.0, second * first ** (second - 1))
            return value, [by_base, np.where(first > 0, value * np.log(first), 0.0)]
        case Operator.EXP:
            value = np.exp(operands)
            return value, [value]
        case Operator.LOG:
            return np.log(operands), [1 / operands]
        case _:
            value = np.sqrt(operands)
            return value, [0.5 / value]


class Tape:
    """Its inputs are the variables, then the parameters, in the order of `Nodes`."""

    def __init__(self, nodes: Nodes) -> None:
        leaves = [*nodes.variables, *nodes.parameters, *nodes.constants.values()]
        keys = np.array(nodes.levels, np.intp) * len(Operator) + np.array(nodes.operators, np.intp)
        keys[leaves] = np.arange(-len(leaves), 0)
        order = np.argsort(keys, kind="stable")
        place = np.argsort(order)
        counts = np.array(nodes.operand_counts, np.intp)
        parents = np.repeat(place, counts)
        edge_order = np.argsort(parents, kind="stable")
        self._parents = parents[edge_order]
        self._operands = place[np.array(nodes.operands, np.intp)[edge_order]]
        self._constants = np.array(list(nodes.constants), float)
        self._equations = place[nodes.equations]
        self._node_count = len(order)
        self._variable_count = len(nodes.variables)
        self._groups = self._grouped(keys[order], counts[order], len(leaves))
        self._plan_derivatives(place[nodes.named], len(leaves))

    @staticmethod
    def _grouped(keys: Indices, counts: Indices, leaf_count: int) -> list[Group]:
        offsets = np.concatenate([[0], np.cumsum(counts)])
        firsts = leaf_count + np.unique(keys[leaf_count:], return_index=True)[1]
        return [
            Group(
                Operator(keys[first] % len(Operator)),
                slice(first, end),
                slice(offsets[first], offsets[end]),
                offsets[first:end] - offsets[first],
            )
            for first, end in zip(firsts, [*firsts[1:], len(keys)], strict=False)
        ]

    def _plan_derivatives(self, named: Indices, leaf_count: int) -> None:
        """Finds the edge above each inner node, and the edges that end in a variable or a name."""
        roots = np.concatenate([self._equations, named])
        columns = np.full(self._node_count, -1)
        columns[: self._variable_count] = np.arange(self._variable_count)
        columns[named] = self._variable_count + np.arange(len(named))
        edge_count = len(self._operands)
        inner = np.flatnonzero((self._operands >= leaf_count) & (columns[self._operands] < 0))
        above = np.full(self._node_count, edge_count)  # roots hang from an extra edge, whose derivative is 1
        above[self._operands[inner]] = inner
        self._edge_above = above[self._parents]
        rows = np.zeros(self._node_count, np.intp)
        rows[roots] = np.arange(len(roots))
        for group in reversed(self._groups):
            hanging = group.nodes.start + np.flatnonzero(above[group.nodes] < edge_count)
            rows[hanging] = rows[self._parents[above[hanging]]]
        self._ends = np.flatnonzero(columns[self._operands] >= 0)
        self._cells = rows[self._parents[self._ends]], columns[self._operands[self._ends]]
        self._shape = len(roots), self._variable_count + len(named)

    def evaluate(self, inputs: Floats, magnitudes: Floats) -> Evaluation:
        """A node's size is the larger of its value and of each operand's size times the derivative by it."""
        values, sizes = np.empty(self._node_count), np.empty(self._node_count)
        partials = np.empty(len(self._operands))
        leaf_count = len(inputs) + len(self._constants)
        values[:leaf_count] = np.concatenate([inputs, self._constants])
        sizes[:leaf_count] = np.concatenate([magnitudes, np.abs(self._constants)])
        with np.errstate(all="ignore"):
            for group in self._groups:
                operands = self._operands[group.edges]
                value, derivatives = _apply(group.operator, values[operands], group.starts)
                for position, derivative in enumerate(derivatives):
                    partials[group.edges][position :: len(derivatives)] = derivative
                effects = np.abs(partials[group.edges]) * sizes[operands]
                effects[~np.isfinite(effects)] = 0.0
                if len(derivatives) == 2:
                    effects = np.maximum(effects[::2], effects[1::2])
                elif group.operator is Operator.SUM:
                    effects = np.maximum.reduceat(effects, group.starts)
                values[group.nodes] = value
                sizes[group.nodes] = np.fmax(effects, np.abs(value))
        sizes = sizes[self._equations]
        return Evaluation(values[self._equations], np.where(sizes > 0, sizes, 1.0), partials)

    def jacobian(self, partials: Floats) -> sparse.csr_array:
        """Equations by variables: a reverse sweep in each tree, then the chain rule through names."""
        products = np.ones(len(partials) + 1)
        with np.errstate(all="ignore"):
            for group in reversed(self._groups):
                above, own = products[self._edge_above[group.edges]], partials[group.edges]
                # A zero share switches its term off, even where the term's own slope is infinite.
                products[group.edges] = np.where((above == 0) | (own == 0), 0.0, above * own)
        direct = sparse.csr_array((products[self._ends], self._cells), shape=self._shape)
        equations, variables = len(self._equations), self._variable_count
        if self._shape[0] == equations:
            return direct
        total, through_names, of_names = (
            direct[:equations, :variables],
            direct[:equations, variables:],
            direct[equations:],
        )
        while through_names.nnz:
            deeper = through_names @ of_names
            total, through_names = total + deeper[:, :variables], deeper[:, variables:]
        return total

    def pattern(self) -> sparse.csr_array:
        """Non-zero where a variable occurs in an equation."""
        return self.jacobian(np.ones(len(self._operands)))
