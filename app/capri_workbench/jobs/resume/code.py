"""Fingerprints of the code that a job runs. Nothing is imported or run for them."""

import hashlib
import os
import platform
import re
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, lru_cache
from importlib.machinery import PathFinder
from pathlib import Path

from capri_workbench import __version__
from capri_workbench.errors import InputError
from capri_workbench.files import find_path, read_text
from capri_workbench.jobs.plan import Job
from capri_workbench.jobs.programs import commands
from capri_workbench.jobs.resume.fingerprints import fingerprint, stamp_of

_LIBRARIES = ("numpy", "scipy", "pandas", "pyomo", "highspy", "piqp", "gamsapi", "gamspy_base")
_FRESH_SECONDS = 2.0
_MAX_FILES = 20_000
_MENTIONS = {
    "python": re.compile(r"(?m)^[ \t]*(?:from[ \t]+(\w+)|import[ \t]+([\w., \t]+))"),
    "gams": re.compile(
        r"""(?im)^(?:\$|[ \t]*\$\$)(?:if[^\n$]*\$+)?(?:bat)?include"""
        r"""[ \t]+(?:"([^"\n]+)"|'([^'\n]+)'|([^\s;]+))"""
    ),
    "r": re.compile(r"""\bsource\(\s*(?:"([^"\n]+)"|'([^'\n]+)')"""),
}


@cache
def versions() -> dict[str, str]:
    """From the names of the installed folders, which is far quicker than reading their metadata."""
    found = {"CAPRI Workbench": __version__, "Python": platform.python_version(), "System": platform.system()}
    numpy = PathFinder.find_spec("numpy")
    for name in sorted(os.listdir(Path(numpy.origin).parents[1])) if numpy and numpy.origin else ():
        library, _, version = name.removesuffix(".dist-info").partition("-")
        if name.endswith(".dist-info") and library.lower() in _LIBRARIES:
            found[library.lower()] = version
    return found


class CodeDigests:
    """Jobs that start in quick succession share one look at the disk."""

    def __init__(self) -> None:
        self._known: dict[tuple[object, ...], tuple[float, str]] = {}

    def of(self, job: Job) -> str:
        task = job.task
        is_python = task.language == "python"
        key = (_top_module(job), task.module_folder) if is_python else (task, job.values.setup.model)
        if key not in self._known or time.monotonic() > self._known[key][0]:
            files = _python_files(job) if is_python else _program_files(job)
            parts = [fingerprint(str(path)).digest for path in sorted(files)]
            parts += [f"{name} {v}" for name, v in versions().items() if is_python]
            digest = hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]
            self._known[key] = time.monotonic() + _FRESH_SECONDS, digest
        return f"{task.program} {self._known[key][1]}"


def _top_module(job: Job) -> str:
    return re.split(r"[.:]", job.task.program)[0]


def _python_files(job: Job) -> set[Path]:
    """An installed package counts whole. Beside a definition, so do the modules that the task imports."""
    folder, top = job.task.module_folder, _top_module(job)
    if own := list(_module_files(folder / top)):
        return _closure(own, "python", lambda name: _module_files(folder / name))
    ours = Path(__file__).parents[3] / top
    if ours.is_dir():
        return set(_package_files(ours))
    spec = PathFinder.find_spec(top)
    places = (spec.submodule_search_locations or [spec.origin or ""]) if spec else []
    return {path for place in places if place for path in (Path(place), *_package_files(Path(place)))}


def _module_files(stem: Path) -> Iterator[Path]:
    if stem.with_suffix(".py").is_file():
        yield stem.with_suffix(".py")
    yield from (path for path in _package_files(stem) if path.suffix == ".py")


def _package_files(package: Path) -> Iterator[Path]:
    for folder, folders, names in os.walk(package):
        folders[:] = [name for name in folders if name.isidentifier() and name != "__pycache__"]
        yield from (Path(folder, name) for name in names if not name.startswith("."))


def _program_files(job: Job) -> set[Path]:
    """The program, and what it includes under a name that is written out. Our include file is no code."""
    values = job.values
    ours = commands.include_path(values, commands.include_name(values))
    base = values.setup.model if job.task.language == "gams" else values.setup.workspace

    def included(name: str) -> Iterator[Path]:
        for path in () if "%" in name else (find_path(base, name), find_path(base, f"{name}.gms")):
            if os.path.isfile(path) and path != ours:
                yield path

    return _closure([commands.program_file(values)], job.task.language, included)


def _closure(start: list[Path], language: str, files_of: Callable[[str], Iterable[Path]]) -> set[Path]:
    found, pending = set(start), list(start)
    names: set[str] = set()
    while pending and len(found) < _MAX_FILES:
        path = pending.pop()
        for name in _mentioned(path, stamp_of(str(path)), language) - names:
            names.add(name)
            new = set(files_of(name)) - found
            found |= new
            pending += new
    return found


@lru_cache(maxsize=_MAX_FILES)
def _mentioned(path: Path, stamp: str, language: str) -> frozenset[str]:
    names = []
    with suppress(InputError):
        names = ["".join(groups) for groups in _MENTIONS[language].findall(read_text(path))]
    if language == "python":
        names = [word[0] for text in names for part in text.split(",") if (word := re.findall(r"\w+", part))]
    return frozenset(names)
