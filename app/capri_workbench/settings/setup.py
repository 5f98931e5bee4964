"""The folders and programs that a job runs with. They come from the ini, and a batch file can change them."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from capri_workbench.files import find_path

MAX_PROCESSORS = 1024
MEMORY_LIMIT_KEY = "workbench.memorylimit"
_BYTES = {"m": 2**20, "g": 2**30, "t": 2**40}
_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86400}
# Three digits after the mark could be thousands, so they are refused.
_AMOUNT = r"([0-9]{1,9}(?:[.,][0-9]{1,2})?)\s*"


@dataclass(frozen=True, kw_only=True)
class IncludeStyle:
    """What the definition and the ini say about GAMS calls and include files."""

    on_off: bool = False
    keeps_hidden: bool = False
    system_options: str = ""
    # The folders that the include file names beside the model's. Those without a path are the job's own.
    folders: tuple[tuple[str, Path | None], ...] = (("res", None), ("dat", None), ("restart", None))
    processors: int = 1
    speed: str = "100"
    troll: str = ""
    all_titles: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Setup:
    workspace: Path
    model: Path
    results: Path
    restart: Path
    scratch: Path
    reports: Path
    dat: Path | None = None
    gams: Path | None = None
    rscript: Path | None = None
    python: Path | None = None
    includes: Path | None = None
    # The folders of one draw of a study, such as results_out. They go before a task's overrides.
    own_folders: tuple[tuple[str, Path], ...] = ()
    # Where GAMS writes its expanded source and its reference file, if it is to.
    documentation: Path | None = None
    style: IncludeStyle = IncludeStyle()
    gams_options: str = ""
    vector_instructions: bool = True
    seed: int = 0
    checkpoints: bool = False
    definition: Path | None = None
    user: str = ""
    # None unless a batch file sets it.
    processors: int | None = None
    # In bytes: for all running jobs together, and what each job is taken to need.
    memory_limit: int | None = None
    job_memory: int | None = None
    time_limit_seconds: float | None = None
    retries: int = 0
    keeps_order: bool = False


def processor_count() -> int:
    """The processors that this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def read_processors(text: str) -> int | None:
    whole = re.fullmatch(r"([0-9]{1,4})(\.0*)?", text.strip())
    return int(whole[1]) if whole and 1 <= int(whole[1]) <= MAX_PROCESSORS else None


def read_memory(text: str) -> int | None:
    """The bytes of a text such as "16 GB"."""
    found = re.fullmatch(_AMOUNT + r"([mgt])(?:i?b|o)?", text.strip().lower())
    return (found and int(float(found[1].replace(",", ".")) * _BYTES[found[2]])) or None


def read_duration(text: str) -> float | None:
    """The seconds of a text such as "90 min" or "1:30:00"."""
    text = text.strip().lower()
    if clock := re.fullmatch(r"([0-9]{1,4}):([0-5][0-9]):([0-5][0-9])", text):
        return int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3]) or None
    found = re.fullmatch(_AMOUNT + r"(s|secs?|seconds?|m|mins?|minutes?|h|hours?|d|days?)", text)
    return (found and float(found[1].replace(",", ".")) * _SECONDS[found[2][0]]) or None


def find_program(base: Path, typed: str) -> Path:
    """A path against `base` or, for a bare name, a program on PATH."""
    import shutil

    path = find_path(base, typed)
    found = shutil.which(str(path)) or (None if re.search(r"[\\/]", typed) else shutil.which(typed))
    return Path(found).absolute() if found else path


def is_program(path: Path) -> bool:
    return os.path.isfile(path) and os.access(path, os.X_OK)
