"""The public interface for Python tasks. A task is a function of one `Context`."""

import re
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from capri_workbench import files, held_files
from capri_workbench.errors import InputError
from capri_workbench.files import find_path, read_text
from capri_workbench.reading.headers import Row
from capri_workbench.reading.matrix import Matrix, read_matrix
from capri_workbench.reading.sheets import find_table
from capri_workbench.reading.table import Table, read_table
from capri_workbench.reading.yaml_node import Node
from capri_workbench.reading.yaml_parser import read_yaml

if TYPE_CHECKING:
    import numpy as np

    from capri_workbench.results import Cube

__all__ = [
    "Context",
    "Folders",
    "InputError",
    "Matrix",
    "Node",
    "Row",
    "Table",
    "find_path",
    "find_table",
    "read_matrix",
    "read_table",
    "read_text",
    "read_yaml",
]


@dataclass(frozen=True, kw_only=True)
class Folders:
    """Absolute folders. `dat` is None where the user named none. `scratch` is this job's own."""

    workspace: Path
    dat: Path | None
    results_in: Path
    results_out: Path
    restart_in: Path
    restart_out: Path
    scratch: Path


@dataclass(kw_only=True, eq=False)
class Context:
    """Everything that one job knows. `values` holds the validated settings, by control id."""

    values: Mapping[str, Any]
    folders: Folders
    threads: int = 1
    seed: int = 0
    _reads: Mapping[str, Sequence[Path]] = field(default_factory=dict)
    _writes: Mapping[str, Sequence[Path]] = field(default_factory=dict)
    _send: Callable[[str, Any], None] = lambda kind, content: None
    _shared: set[str] = field(default_factory=set)
    _wait_for_turn: Callable[[], object] = lambda: None
    _checkpoints: Path | None = None
    _checkpoint_count: int = 0
    _staged: dict[Path, Path] = field(default_factory=dict)
    _infeasible: list[str] = field(default_factory=list)
    _failed_checks: list[str] = field(default_factory=list)

    @cached_property
    def random(self) -> "np.random.Generator":
        """Seeded by the task, the fan-out item and the batch's `random seed`, and by nothing else."""
        import numpy as np

        return np.random.default_rng(self.seed)

    def inputs(self, name: str) -> list[Path]:
        """The files declared under `name` in `reads` or `updates`. Optional ones may be absent.

        A workbook stands in for a CSV file under `reads` that is absent.
        """
        self._take_turn(name)
        find = files.match_case if self._writes.get(name) else find_table
        return [find(path) for path in self._reads[name]]

    def input(self, name: str) -> Path:
        (path,) = self.inputs(name)
        return path

    def output(self, name: str) -> Path:
        """Where to write the file declared under `name` in `writes` or `updates`."""
        self._take_turn(name)
        (path,) = self._writes[name]
        return self.stage(path)

    def outputs(self, name: str) -> list[Path]:
        """The same, where the name stands for one file for each selected item, in their order."""
        self._take_turn(name)
        return [self.stage(path) for path in self._writes[name]]

    def stage(self, path: Path) -> Path:
        """Where to write a file that is to become `path` if, and only if, the job succeeds."""
        path = files.match_case_of_output(path)
        if path not in self._staged:
            files.prepare_place(path)
            self._staged[path] = files.partial_path(path)
            self._send("staged", str(self._staged[path]))
        return self._staged[path]

    def log(self, message: str) -> None:
        print(message, flush=True)

    def note(self, message: str) -> None:
        """Something that the user must see: it also shows in the job list and the report."""
        self.log(f"Note: {message}")
        self._send("note", message)

    def progress(self, done: float, total: float) -> None:
        self._send("progress", done / total if total else 1.0)

    def track(self, iteration: int, gaps: Mapping[str, float]) -> None:
        """Add a point to each named line of the job's live convergence plot."""
        self._send("tracked", [iteration, {name: float(gap) for name, gap in gaps.items()}])

    def checkpoint(self, name: str, cubes: "Iterable[Cube]") -> None:
        """Save a step's numbers, if the batch has `checkpoints = on`. A generator is not run otherwise."""
        if self._checkpoints:
            from capri_workbench.results import write_gdx

            self._checkpoint_count += 1
            stem = re.sub(r"\W+", "_", name)[:80]
            write_gdx(self._checkpoints / f"{self._checkpoint_count:03}_{stem}.gdx", list(cubes))

    def publish(self, name: str, content: Any) -> None:
        """Hand JSON data to the workbench. It keeps the last content of each name if the job succeeds."""
        self._send("published", {name: content})

    def infeasible(self, where: str) -> None:
        """Record a model that did not solve. The task may go on, but the job fails and writes nothing."""
        self.log(f"Error: infeasible in {where}")
        self._infeasible.append(where)

    def check(self, name: str, passed: bool, finding: str, details: Iterable[str] = ()) -> None:
        """Note a test's outcome. After a failed one the task may go on, but the job fails in the end."""
        self.note("\n".join((f"{'Passed' if passed else 'FAILED'}: {name}. {finding}", *details)))
        if not passed:
            self._failed_checks.append(name)

    def _take_turn(self, name: str) -> None:
        if name in self._shared:
            self._shared.clear()
            self._wait_for_turn()

    def _commit(self, last: Container[str] = ()) -> list[Path]:
        written = [path for path, partial in self._staged.items() if partial.exists()]
        for path in written:
            files.flush_to_disk(self._staged[path])
        in_order = sorted(written, key=lambda path: str(path) in last)
        held_files.put_in_place({path: self._staged[path] for path in in_order}, held_files.SECONDS_FOR_A_JOB)
        return written

    def _discard(self) -> None:
        for partial in self._staged.values():
            with suppress(OSError):
                partial.unlink()
