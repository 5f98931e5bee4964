"""Start values: read from an earlier run, disturbed on request, and left for the next."""

from collections.abc import Sequence

import numpy as np

from capri_models.capri.gdx.symbols import START, Records
from capri_models.capri.region import Array
from capri_workbench.results import write_gdx
from capri_workbench.task import Context


class StartValues:
    """For the file that a task declares as `name` under both `reads` and `writes`.

    Where that name stands for several files, `position` says which. `absent` words the lack of start values.
    """

    def __init__(self, context: Context, name: str, position: int = 0, absent: str = "") -> None:
        self._context, self._name, self._position = context, name, position
        path = context.inputs(name)[position]
        self._starts = START.read(path)[0] if path.exists() else {}
        self.solved: Records = {}
        absent = absent or f"restart_in has no {path.name}"
        context.log(f"Start values: {path if self._starts else f'zero, as {absent}'}")

    def get(self, problem: str, names: Sequence[str], disturbance: Array | float) -> Array:
        """A random start differs by up to `disturbance`."""
        start = np.array([self._starts.get((problem, name), 0.0) for name in names])
        if self._context.values["random_restart"]:
            start += disturbance * self._context.random.uniform(-1, 1, len(names))
        return start

    def keep(self, problem: str, names: Sequence[str], values: Array) -> None:
        self.solved.update(zip([(problem, name) for name in names], values.tolist(), strict=True))

    def write(self, synthetic: bool) -> None:
        write_gdx(self._context.outputs(self._name)[self._position], [START.cube(self.solved, synthetic)])
