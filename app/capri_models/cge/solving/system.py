"""A Pyomo model's equations, compiled once and solved under any closure."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from pyomo.core import Constraint

from capri_models.cge.solving.closure import Closure
from capri_models.cge.solving.compiling import Nodes
from capri_models.cge.solving.explaining import Names, block_and_index, explain_failure, structural_faults
from capri_models.cge.solving.factoring import Factoriser
from capri_models.cge.solving.newton import METHODS, NotSolvedError, Search
from capri_models.cge.solving.outcomes import Count, Floats, Iteration, Residual, Solution, SolveError
from capri_models.cge.solving.tape import Tape


class System:
    """Values, fixed variables and active constraints are read at each call; all else only here."""

    def __init__(self, model: Any) -> None:
        self._constraints = list(model.component_data_objects(Constraint, active=None))
        nodes = Nodes(self._constraints)
        self._variables = list(nodes.variables.values())
        self._parameters = list(nodes.parameters.values())
        self._blocks = list(model.block_data_objects(active=None))
        self._lower_bounds = np.array([-np.inf if v.lb is None else v.lb for v in self._variables], float)
        self._tape = Tape(nodes)
        self._pattern = self._tape.pattern()
        self._factoriser = Factoriser()
        self._solved: Floats | None = None
        self._well_posed: tuple[bytes, bytes] | None = None

    def remember(self) -> None:
        """Declares the model's values a solution, from which continuation may start."""
        self._solved = self._inputs()

    def residuals(self, limit: int | None = None) -> list[Residual]:
        """Those of the active equations, worst first."""
        closure = self._closure()
        point = closure.at(self._inputs())
        scaled = point.scaled
        values = np.where(np.isfinite(scaled), point.residuals, np.inf)
        return [
            Residual(
                *block_and_index(self._constraints[closure.rows[row]]), float(values[row]), float(scaled[row])
            )
            for row in np.argsort(-np.abs(scaled), kind="stable")[:limit]
        ]

    def count(self) -> Count:
        closure = self._closure()
        return Count(
            _by_block([self._constraints[row] for row in closure.rows]),
            _by_block([self._variables[column] for column in closure.columns]),
            tuple(map(str, structural_faults(closure, self._names(closure)))),
        )

    def check(self) -> None:
        """Raises SolveError unless each active equation can be paired with an unknown of its own."""
        self._check(self._closure())

    def solve(
        self,
        method: str = "newton",
        tolerance: float = 1e-12,
        max_iterations: int = 50,
        on_iteration: Callable[[Iteration], object] | None = None,
        continuation: bool = True,
    ) -> Solution:
        """Writes the solution into the model. After a SolveError the model is as it was."""
        if method not in METHODS:
            raise SolveError(f'There is no method "{method}". Choose {" or ".join(METHODS)}.')
        closure = self._closure()
        self._check(closure)
        inputs = self._inputs()
        search = Search(closure, self._factoriser, method, max_iterations, on_iteration)
        with np.errstate(all="ignore"):
            try:
                point = search.converge(inputs, tolerance)
            except NotSolvedError as direct:
                if not continuation or np.isnan(inputs[closure.columns]).any():
                    raise explain_failure(direct, closure, self._names(closure)) from None
                origin = (
                    inputs if self._solved is None else np.where(np.isnan(self._solved), inputs, self._solved)
                )
                try:
                    point = search.follow(origin, inputs, tolerance)
                except NotSolvedError as stepwise:
                    failure = stepwise if search.reached else direct
                    raise explain_failure(failure, closure, self._names(closure), search.reached) from None
        for column, value in zip(
            closure.columns.tolist(), point.inputs[closure.columns].tolist(), strict=True
        ):
            self._variables[column].set_value(value, skip_validation=True)
        self._solved = point.inputs
        return Solution(search.iterations, search.steps, search.factorisations, point.worst)

    def _inputs(self) -> Floats:
        """Not a number where a value is missing."""
        values = [variable.value for variable in self._variables]
        return np.array(values + [parameter(exception=False) for parameter in self._parameters], float)

    def _closure(self) -> Closure:
        active = np.array([constraint.active for constraint in self._constraints], bool)
        switched_off = {
            id(constraint)
            for block in self._blocks
            if not block.active
            for constraint in block.component_data_objects(Constraint, active=None)
        }
        if switched_off:
            active &= [id(constraint) not in switched_off for constraint in self._constraints]
        rows = np.flatnonzero(active)
        pattern = self._pattern[rows]
        occurs = np.bincount(pattern.indices, minlength=len(self._variables)) > 0
        columns = np.flatnonzero(occurs & ~np.array([variable.fixed for variable in self._variables], bool))
        return Closure(self._tape, rows, columns, self._lower_bounds[columns], pattern[:, columns])

    def _check(self, closure: Closure) -> None:
        choice = closure.rows.tobytes(), closure.columns.tobytes()
        if choice == self._well_posed:
            return
        if faults := structural_faults(closure, self._names(closure)):
            raise SolveError(
                " ".join(map(str, faults)),
                [name for fault in faults for name in fault.equations],
                [name for fault in faults for name in fault.variables],
            )
        self._well_posed, self._factoriser = choice, Factoriser()

    def _names(self, closure: Closure) -> Names:
        return Names(closure, self._constraints, self._variables + self._parameters)


def _by_block(items: list[Any]) -> dict[str, int]:
    blocks = {id(block): block for block in (item.parent_component() for item in items)}
    counts = Counter(id(item.parent_component()) for item in items)
    return {blocks[key].name: count for key, count in counts.items()}
