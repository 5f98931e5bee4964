"""Target correlations, from a matrix in a table or from pairs in the study file."""

import math
from itertools import combinations
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.reading.choices import unknown
from capri_workbench.reading.matrix import Matrix, read_matrix
from capri_workbench.reading.yaml_node import Node
from capri_workbench.sensitivity.study import Correlations, Factor
from capri_workbench.sensitivity.study_file.factors import MAX_FACTORS, named_file
from capri_workbench.sensitivity.study_file.names import known_name, spelling

Pairs = dict[tuple[str, str], float]

_ROUNDING = 1e-9


def read_correlation_matrix(path: Path) -> tuple[Matrix, Pairs]:
    """An empty cell takes the value of its mirror image, or else 0."""
    matrix = read_matrix(path, square=True, empty=math.nan)
    if len(names := matrix.rows) > MAX_FACTORS:
        raise InputError(f"the matrix passes the limit of {MAX_FACTORS} factors. Split it.", matrix.path)
    cells: list[list[float]] = matrix.values.tolist()

    def error(row: int, column: int, fault: str) -> InputError:
        place = f'row "{names[row]}", column "{names[column]}" holds {cells[row][column]:.15g}'
        return InputError(f"{place}{fault}", matrix.path, matrix.lines[row])

    for row, values in enumerate(cells):
        for column, value in enumerate(values):
            if abs(value) > 1 + _ROUNDING:
                raise error(row, column, ". A correlation lies from -1 to 1.")
        if abs(values[row] - 1) > _ROUNDING:
            raise error(row, row, ". Write 1 on the diagonal, or leave it empty.")
    pairs: Pairs = {}
    for first, second in combinations(range(len(names)), 2):
        upper, lower = cells[first][second], cells[second][first]
        if abs(upper - lower) > _ROUNDING:
            raise error(
                second,
                first,
                f', but row "{names[first]}", column "{names[second]}" holds {upper:.15g}. '
                "The matrix is not symmetric. Make them equal, or leave one empty.",
            )
        if not math.isnan(value := lower if math.isnan(upper) else upper):
            pairs[names[first], names[second]] = max(-1.0, min(1.0, value))
    return matrix, pairs


def read_correlations(node: Node, factors: tuple[Factor, ...]) -> Correlations:
    if node.is_empty:
        return Correlations()
    names = [factor.name for factor in factors]
    source = "" if node.is_mapping else node.text()
    pairs = _from_file(node, names) if source else _from_pairs(node, names)
    named = {name for pair, value in pairs.items() if value for name in pair}
    for factor in factors:
        if factor.follows and factor.name in named:
            raise node.error(
                f'"{factor.name}" follows "{factor.follows}", so it has no correlations of its own. '
                f'Give them to "{factor.follows}".'
            )
    return Correlations(pairs=pairs, source=source, line=node.line)


def _from_file(node: Node, names: list[str]) -> Pairs:
    matrix, pairs = read_correlation_matrix(named_file(node))
    spelt = {label: spelling(label, names) for label in matrix.rows}
    for label, line in zip(matrix.rows, matrix.lines, strict=True):
        if not spelt[label]:
            raise InputError(unknown(label, f"factor of {node.path.name}", names), matrix.path, line)
    return {(spelt[first], spelt[second]): value for (first, second), value in pairs.items()}


def _from_pairs(node: Node, names: list[str]) -> Pairs:
    pairs: Pairs = {}
    for key, row in node.pairs():
        first = known_name(key, "factor", names)
        for other, cell in row.pairs():
            second, value = known_name(other, "factor", names), cell.number(-1, 1)
            if first == second:
                if value != 1:
                    raise cell.error(f'the correlation of "{first}" with itself is 1. Remove this entry.')
            elif (earlier := pairs.get((second, first), pairs.get((first, second)))) is None:
                pairs[first, second] = value
            elif earlier != value:
                raise cell.error(
                    f'"{first}" with "{second}" is {value:g}, but "{second}" with "{first}" is {earlier:g}. '
                    "The matrix is not symmetric. Make them equal, or remove one."
                )
    return pairs
