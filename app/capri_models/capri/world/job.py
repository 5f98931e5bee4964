"""What the three tasks on world data share: their files, start values and notes."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from capri_models.capri.gdx.symbols import START, Records, Symbol
from capri_models.capri.market.model import DISTURBANCE, relative_tolerance
from capri_models.capri.market.products import PRODUCTS
from capri_models.capri.region import Array
from capri_models.capri.world.balancing import Balancing
from capri_models.capri.world.synthetic import write_synthetic_world
from capri_workbench.results import write_gdx
from capri_workbench.task import Context, InputError


class WorldJob:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.year: str = context.values["base_year"]
        self.synthetic = context.folders.dat is None
        self._assumed: list[str] = []

    def source(self, name: str) -> Path:
        return self._synthetic_files[name] if self._context.folders.dat is None else self._context.input(name)

    def assumption(self, name: str, subject: str) -> Path:
        """The user's file, which need not exist."""
        path = self._context.input(name)
        self._assumed.append(f"{subject} ({'with your' if path.exists() else 'replace with'} {path.name})")
        return path

    def follow(self, path: Path, synthetic: bool) -> None:
        """Refuse to mix an earlier task's synthetic result with real data, or the reverse."""
        if synthetic != self.synthetic:
            kind = "synthetic" if synthetic else "real"
            message = f'this file holds {kind} data, unlike "dat dir". Run the task that writes it again.'
            raise InputError(message, path)

    def start_values(self, path: Path) -> Records:
        values = START.read(path)[0] if path.exists() else {}
        self._context.log(f"Start values: {path if values else 'zero, as there are none in restart_in'}")
        return values

    def balance(
        self, problem: Balancing, blocs: Sequence[str], start: Records
    ) -> tuple[Array, Records] | None:
        """The flows and the next start values. None means that the job has failed."""
        settings = self._context.values
        names = [(b, f"{side}_{product}") for product in PRODUCTS for side in ("SELL", "BUY") for b in blocs]
        factors = np.array([start.get(name, 0.0) for name in names]).reshape(len(PRODUCTS), -1).clip(-20, 20)
        if settings["random_restart"]:
            factors += self._context.random.uniform(-DISTURBANCE, DISTURBANCE, factors.shape)
        tolerance = relative_tolerance(settings["solver_tolerance"])
        factors = (problem.by_newton if settings["solver"] == "PIQP" else problem.by_scaling)(
            factors, tolerance
        )
        errors = np.abs(problem.residuals(factors))
        if not errors.max() <= tolerance:
            bloc, variable = names[int(errors.argmax())]
            self._context.infeasible(f"the balance {variable} in {bloc}")
            return None
        return problem.flows(factors), dict(zip(names, factors.ravel().tolist(), strict=True))

    def write(self, path: Path, symbols: Mapping[Symbol, Records]) -> None:
        write_gdx(path, [symbol.cube(records, self.synthetic) for symbol, records in symbols.items()])

    def checkpoint(self, name: str, symbol: Symbol, records: Records) -> None:
        self._context.checkpoint(name, (symbol.cube(given, self.synthetic) for given in [records]))

    def finish(self) -> None:
        if self._assumed:
            self._context.note(f"Assumed, not observed: {'; '.join(self._assumed)}.")
        if self.synthetic:
            self._context.note("Synthetic data: these are not observations.")

    @cached_property
    def _synthetic_files(self) -> dict[str, Path]:
        return write_synthetic_world(self._context.folders.scratch / "world", self.year)
