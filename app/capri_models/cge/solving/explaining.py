"""Puts a failed solve into words, with the names of the equations and variables at fault."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core.expr import identify_mutable_parameters, identify_variables

from capri_models.cge.solving.closure import Closure, Point
from capri_models.cge.solving.faults import dependent_part, unmatched_parts
from capri_models.cge.solving.newton import NotSolvedError, Reason
from capri_models.cge.solving.outcomes import NAMES_SHOWN, Indices, SolveError, label, listing

AT_BOUND = 1e-4


def block_and_index(item: Any) -> tuple[str, tuple[object, ...]]:
    index = item.index()
    return item.parent_component().name, () if index is None else index if isinstance(index, tuple) else (
        index,
    )


def _name(item: Any) -> str:
    return label(*block_and_index(item))


@dataclass(frozen=True)
class Names:
    closure: Closure
    constraints: list[Any]
    variables: list[Any]

    def equations(self, rows: Indices) -> list[str]:
        return [_name(self.constraints[row]) for row in self.closure.rows[rows]]

    def unknowns(self, columns: Indices) -> list[str]:
        return [_name(self.variables[column]) for column in self.closure.columns[columns]]

    def without_value(self, rows: Indices) -> list[str]:
        """The variables and parameters in these equations that have no value."""
        return list(
            {
                _name(item): None
                for row in self.closure.rows[rows]
                for find in (identify_variables, identify_mutable_parameters)
                for item in find(self.constraints[row].expr)
                if item(exception=False) is None or np.isnan(item())
            }
        )


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def structural_faults(closure: Closure, names: Names) -> list[SolveError]:
    faults = []
    rows, columns = closure.pattern.shape
    if rows != columns:
        counts = f"{_counted(rows, 'equation')} for {_counted(columns, 'unknown')}"
        faults.append(SolveError(f"The system is not square: it has {counts}."))
    over, under = unmatched_parts(closure.pattern)
    for part, title, remedy in (
        (over, "Over-determined", "Drop {} of these equations, or free as many of their fixed variables."),
        (under, "Under-determined", "Fix {} of these unknowns, or add as many equations."),
    ):
        if excess := abs(len(part.rows) - len(part.columns)):
            equations, unknowns = names.equations(part.rows), names.unknowns(part.columns)
            sides = [
                _counted(len(found), noun) + (f" ({listing(found)})" if found else "")
                for found, noun in ((equations, "equation"), (unknowns, "unknown"))
            ]
            faults.append(
                SolveError(f"{title}: {' for '.join(sides)}. {remedy.format(excess)}", equations, unknowns)
            )
    return faults


def explain_failure(
    failure: NotSolvedError, closure: Closure, names: Names, reached: float = 0.0
) -> SolveError:
    point = failure.point
    variables: list[str] = []
    match failure.reason:
        case Reason.UNDEFINED:
            rows = np.flatnonzero(~np.isfinite(point.residuals))
            equations, variables = names.equations(rows), names.without_value(rows)
            cause = (
                "a division by zero, an overflow, or a logarithm or power of a number that is not positive"
            )
            cause = f"no value for {listing(variables)}" if variables else cause
            message = f"Cannot evaluate {listing(equations)}: there is {cause}."
        case Reason.NO_DERIVATIVE:
            cells = closure.jacobian(point).tocoo()
            infinite = ~np.isfinite(cells.data)
            equations = names.equations(np.unique(cells.row[infinite]))
            variables = names.unknowns(np.unique(cells.col[infinite]))
            message = f"No finite derivative of {listing(equations)} by {listing(variables)}."
        case Reason.SINGULAR:
            part = dependent_part(closure.scaled_jacobian(point))
            equations, variables = names.equations(part.rows), names.unknowns(part.columns)
            message = (
                "The system is singular. These equations repeat or contradict each other, "
                "or depend on no unknown: "
                f"{listing(equations)}. These unknowns are left open: {listing(variables)}."
            )
        case _:
            equations, variables, message = _unconverged(failure.reason, point, closure, names)
    if reached:
        percent = np.floor(1000 * reached) / 10
        message = f"Solved in steps up to {percent:g}% of the shock, and no further. {message}"
    return SolveError(message, equations, variables)


def _unconverged(
    reason: Reason, point: Point, closure: Closure, names: Names
) -> tuple[list[str], list[str], str]:
    scaled = np.abs(point.scaled)
    rows = np.argsort(-scaled, kind="stable")[:NAMES_SHOWN]
    rows = rows[scaled[rows] >= 1e-3 * point.worst]
    equations = names.equations(rows)
    variables = names.unknowns(
        np.flatnonzero(point.inputs[closure.columns] - closure.lower_bounds < AT_BOUND)
    )
    cause = (
        "no step lowers the residuals enough"
        if reason is Reason.STALLED
        else "the iteration limit is reached"
    )
    worst = ", ".join(f"{name} ({scaled[row]:.1e})" for name, row in zip(equations, rows, strict=True))
    message = f"No solution found: {cause}. The largest scaled residuals are in {worst}."
    if variables:
        message += f" At their lower bounds: {listing(variables)}."
    return equations, variables, message
