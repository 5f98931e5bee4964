"""A world's linear programme: built once, solved for one period after another."""

from typing import Any

import numpy as np

from capri_models.landuse.base_year import process_flows
from capri_models.landuse.conflict import conflict
from capri_models.landuse.equations.objective import VARIABLES
from capri_models.landuse.highs import Optimum, Solver
from capri_models.landuse.matrix import Floats, Matrix
from capri_models.landuse.solution import RESULTS, InfeasibleError, Records, Solution, SolverOptions
from capri_models.landuse.world import Key, World, summed

LEVELS = VARIABLES | {
    "grazed_area": "GRAS_VAR",
    "clearing_logs": "SQUANTITY_DEFOR",
    "land": "LANDAVAIL_VAR",
    "land_change": "LUCDET_VAR",
    "capacity": "CAPACITY_VAR",
    "production": "SUPPLY_VAR",
    "demand": "DQUANTITY",
    "feed": "FEEDQUANTITY",
    "residual": "RESIDUAL_VAR",
    "resource_use": "RESOURCE_VAR",
    "emissions": "EMISSION_VAR",
}
# The solver's rounding, which is reported as zero.
NOISE = 1e-7
NOISE_IN_A_BALANCE = 1e-9


class Programme:
    def __init__(self, world: World, model: Any, options: SolverOptions) -> None:
        self.world, self.model, self.options = world, model, options
        self.matrix = Matrix(model)
        self._tied = VARIABLES if options.tie_break else {}
        tied = self.matrix.places(v for name in self._tied.values() for v in model.component(name).values())
        conversions = self.matrix.places(model.LUCDET_VAR.values() if options.tie_break else ())
        self.solver = Solver(self.matrix, tied, conversions, options)

    def optimum(self, year: int, previous: Solution) -> Optimum:
        """Solve with the parameters as they stand. Ties go to the levels of `previous`."""
        reference = [
            previous.values.get(name, {}).get(key, 0.0)
            for name, variable in self._tied.items()
            for key in _keys(self.model.component(variable))
        ]
        optimum = self.solver.solve(np.array(reference), self.options.starts.get(year))
        if optimum is not None:
            return optimum
        if names := conflict(self.matrix):
            raise InfeasibleError(year, names)
        raise ArithmeticError(f"HiGHS found no optimum for {year}, though no constraints conflict")

    def solve(self, year: int, previous: Solution) -> Solution:
        m, optimum = self.model, self.optimum(year, previous)
        values = {name: self.records(m.component(var), optimum.levels) for name, var in LEVELS.items()}
        made, values["processed"] = process_flows(self.world, values["processing"])
        values["production"] = summed([*values["production"].items(), *made.items()])
        values["price"] = self.records(m.DS_BALANCE_EQU, optimum.duals)
        values["surplus"] = {
            key: surplus
            for key, surplus in self._surplus(optimum).items()
            if surplus > NOISE_IN_A_BALANCE * values["production"][key]
        }
        values["resource_price"] = {
            (*key, resource): price
            for resource, account in (("land", m.LAND_ACCOUNT_EQU), ("water", m.WATER_ACCOUNT_EQU))
            for key, price in self.records(account, optimum.duals).items()
        }
        return Solution(
            year=year,
            values={name: {key: value for key, value in values[name].items() if value} for name in RESULTS},
            objective=optimum.objective / 1000,
            basis=self.solver.basis(),
            iterations=self.solver.iterations,
            solver_seconds=self.solver.seconds,
        )

    def records(self, component: Any, numbers: Floats) -> Records:
        """The numbers at the places of a variable or constraint, by its labels."""
        picked = numbers[self.matrix.places(component.values())].tolist()
        return {key: value for key, value in zip(_keys(component), picked, strict=True) if abs(value) > NOISE}

    def _surplus(self, optimum: Optimum) -> Records:
        slack = self.matrix.array() @ optimum.levels - self.matrix.row_bounds[0].values
        return self.records(self.model.DS_BALANCE_EQU, slack)


def _keys(component: Any) -> list[Key]:
    return [key if isinstance(key, tuple) else (key,) for key in component]
