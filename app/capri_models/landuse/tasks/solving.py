"""What the solving tasks share: the solver's settings, its start values, and how it fails."""

import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from capri_models.landuse.solution import Basis, InfeasibleError, Solution, SolverOptions
from capri_workbench.task import Context

VERSION = 1


def solver_options(context: Context) -> SolverOptions:
    """For a task with the solver settings, and a file `start` under `reads`."""
    path, is_simplex = context.input("start"), context.values["solver"] == "Simplex"
    starts = _read(context, path) if is_simplex and path.exists() else {}
    context.log(f"Start values: {path if starts else 'none'}")
    return SolverOptions(
        method="simplex" if is_simplex else "ipm",
        starts=starts,
        random_start=int(context.random.integers(2**31)) if context.values["random_restart"] else None,
    )


def report_conflict(context: Context, error: InfeasibleError) -> None:
    for constraint in error.conflict:
        context.log(f"In conflict: {constraint}")
    names, more = ", ".join(error.conflict[: error.SHOWN]), len(error.conflict) - error.SHOWN
    names += f" and {more} more, which the log lists" if more > 0 else ""
    context.infeasible(f"{error.year}, where these constraints conflict: {names}")


def save_bases(context: Context, solutions: Iterable[Solution]) -> None:
    arrays = {"version": np.array(VERSION)}
    for solution in solutions:
        for part, codes in solution.basis._asdict().items() if solution.basis else ():
            arrays[f"{part}_{solution.year}"] = np.array(codes, np.int8)
    with open(context.output("start"), "wb") as file:
        np.savez_compressed(file, allow_pickle=False, **arrays)


def _read(context: Context, path: Path) -> dict[int, Basis]:
    try:
        with open(path, "rb") as file, np.load(file, allow_pickle=False) as stored:
            if stored["version"] == VERSION:
                years = [int(name.removeprefix("rows_")) for name in stored if name.startswith("rows_")]
                return {y: Basis(*(stored[f"{part}_{y}"].tolist() for part in Basis._fields)) for y in years}
    except (ValueError, KeyError, EOFError, TypeError, zipfile.BadZipFile, zlib.error):
        pass
    context.note(f"The start values in {path.name} cannot be read, so the job starts without them.")
    return {}
