"""Writes a GDX file, and reads it back with GAMS's library and with the kernel."""

import os
import tempfile
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from capri_workbench.doctor.findings import INSTALL_AGAIN, Finding, Situation
from capri_workbench.results import Cube
from capri_workbench.results.kernel import library

_RECORDS: dict[tuple[str, ...], float] = {("DE", "SWHE"): 3201.5, ("NO", "BARL"): -1e-9}
_KERNEL = "Comparison kernel"


def library_and_kernel(situation: Situation) -> Iterator[Finding]:
    if not find_spec("gamspy_base"):
        detail = "gamspy_base is not installed. Without it, no task can write a GDX file."
        remedy = "Use a bundle that includes it, or add it as the manual's page Installation says."
        yield Finding("GDX files", "fault", detail, remedy)
        yield _absent_kernel() or Finding(_KERNEL, "ok", "It loads.")
        return
    import gamspy_base

    from capri_workbench.results import read_cube, write_gdx
    from capri_workbench.results.library_file import open_with_library

    with tempfile.TemporaryDirectory(prefix="capri-", ignore_cleanup_errors=True) as folder:
        path = Path(folder, "Prüfung.gdx")
        write_gdx(path, [Cube.from_records("probe", ("region", "crop"), _RECORDS)])
        with open_with_library(path) as file:
            success = f"gamspy_base {gamspy_base.__version__} writes and reads a test file."
            yield _judged("GDX files", file.read("probe"), success)
        yield _absent_kernel() or _judged(_KERNEL, read_cube(path, "probe"), "It reads the test file.")


def _judged(title: str, cube: Cube, success: str) -> Finding:
    if cube.to_dict() == _RECORDS:
        return Finding(title, "ok", success)
    return Finding(title, "fault", f"The test file reads as {cube.to_dict()}, not {_RECORDS}.", INSTALL_AGAIN)


def _absent_kernel() -> Finding | None:
    if library.is_available():
        return None
    if os.environ.get("CAPRI_NO_KERNEL"):
        cause, remedy = "It is switched off", "Remove the environment variable CAPRI_NO_KERNEL."
    else:
        state = "does not load" if os.path.exists(library.PATH) else "is missing"
        cause, remedy = f"{library.PATH} {state}", INSTALL_AGAIN
    return Finding(_KERNEL, "warning", f"{cause}, so large comparisons are slow.", remedy)
