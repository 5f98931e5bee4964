"""Keeps what a job half wrote from looking finished, and tidies up after a run that crashed.

Python jobs write under partial names. GAMS and R write straight into their results, so a note in the run's
folder says how those were before. The notes exist only until the run reaches its end.
"""

import json
import os
import re
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from capri_workbench.files import is_abandoned, match_case, remove_leftover, write_text
from capri_workbench.held_files import replace
from capri_workbench.jobs.declared_files import DeclaredFile
from capri_workbench.jobs.guard import tidy_if_killed
from capri_workbench.jobs.locks import FileLock
from capri_workbench.jobs.resume.fingerprints import present_files

if TYPE_CHECKING:
    from capri_workbench.jobs.records import Ending, JobRecord, Run

NOTES_VERSION = 1
UNFINISHED = ".unfinished"
_PLACES = "places.jsonl"
_SECONDS_FOR_ANOTHER_TIDIER = 60
_noted_places: "WeakKeyDictionary[Run, set[tuple[str, str]]]" = WeakKeyDictionary()
_with_failures: set[Path] = set()


def note_start(record: "JobRecord") -> None:
    """Call this before a job starts. If it raises OSError, the job must not start."""
    job = record.job
    outputs = [] if job.step.compile_only else [file.path for file in job.writes + job.updates]
    places = {("folder", os.path.dirname(path)) for path in outputs if "*" not in path}
    places |= {("tree", str(job.values.folder(name))) for name in ("results_out", "restart_out")}
    if job.task.language != "python":
        # Not at the top, since the guard has no use for the definitions that this loads.
        from capri_workbench.jobs.programs.commands import include_name, include_path

        places.add(("include", str(include_path(job.values, include_name(job.values)))))
    _note_places(record.run, places | {("scratch", str(job.values.setup.scratch))})
    if outputs and job.task.language != "python":
        note = {"version": NOTES_VERSION, "outputs": outputs, "before": _stamps(outputs, record.run.folder)}
        write_text(_note_of(record), json.dumps(note))


def note_end(record: "JobRecord", ending: "Ending") -> None:
    """Call this when a started job has ended."""
    if ending.return_code != 0:
        _with_failures.add(record.run.folder)
    if record.job.task.language != "python":
        if ending.return_code != 0:
            record.notes += _set_aside(_note_of(record))
        remove_leftover(str(_note_of(record)))


def _note_of(record: "JobRecord") -> Path:
    return record.run.folder / UNFINISHED / f"{record.job.number}.json"


def _note_places(run: "Run", places: set[tuple[str, str]]) -> None:
    if run not in _noted_places:
        (run.folder / UNFINISHED).mkdir(parents=True, exist_ok=True)
        _noted_places[run] = set()
        tidy_if_killed(run.folder, True)
        folder = run.folder
        run.listeners.append(lambda record: None if record else _forget(folder))
    if new := places - _noted_places[run]:
        with open(run.folder / UNFINISHED / _PLACES, "a", encoding="utf-8") as file:
            file.writelines(json.dumps([NOTES_VERSION, *place]) + "\n" for place in new)
        _noted_places[run] |= new


def _forget(run_folder: Path) -> None:
    if run_folder in _with_failures:
        # A killed worker leaves the partial files of which it had not told us, such as a checkpoint's.
        _with_failures.discard(run_folder)
        threading.Thread(target=tidy_after, args=(run_folder,)).start()
    else:
        remove_leftover(str(run_folder / UNFINISHED))
    tidy_if_killed(run_folder, False)


def _stamps(outputs: Iterable[str], run_folder: Path) -> dict[str, list[int]]:
    stamps = {}
    for path in present_files((DeclaredFile("", output) for output in outputs), run_folder.parent):
        with suppress(OSError):
            if os.path.isfile(path) and not path.endswith(UNFINISHED):
                status = os.stat(path)
                stamps[path] = [status.st_mtime_ns, status.st_size]
    return stamps


def _walk(root: Path) -> Iterator[Path]:
    return (Path(folder, name) for folder, _, names in os.walk(root) for name in names)


def _set_aside(note: Path) -> list[str]:
    """Rename each result that the job has touched, and say so."""
    try:
        content: dict[str, Any] = json.loads(note.read_bytes())
        now = _stamps(content["outputs"], note.parents[1]) if content["version"] == NOTES_VERSION else {}
        touched = [path for path, stamp in now.items() if stamp != content["before"].get(path)]
    except (OSError, ValueError, LookupError, TypeError):
        return []
    messages = []
    for path in touched:
        try:
            replace(Path(path), Path(path + UNFINISHED))
            messages.append(f"The result may be half written, and was renamed to {path}{UNFINISHED}.")
        except OSError as error:
            messages.append(
                f"Do not use {path}: it may be half written, and cannot be renamed ({error.strerror})."
            )
    return messages


def tidy_after(past_run_folder: Path, with_leftovers: bool = True) -> None:
    """Set aside a dead run's half-written results, and remove its partial files and scratch."""
    notes = past_run_folder / UNFINISHED
    if not notes.is_dir():
        return
    # The run's guard, or another workbench, may be at it. No job may start until that is over.
    lock = FileLock(past_run_folder / ".tidying.lock")
    deadline = time.monotonic() + _SECONDS_FOR_ANOTHER_TIDIER
    with suppress(OSError):
        while not lock.acquire() and any(notes.glob("*.json")) and time.monotonic() < deadline:
            time.sleep(0.02)
    try:
        for note in notes.glob("*.json"):
            messages = _set_aside(note)
            remove_leftover(str(note))
            with suppress(OSError), open(past_run_folder / f"{note.stem}.log", "a", encoding="utf-8") as log:
                log.writelines(f"\nError: the run was interrupted. {message}\n" for message in messages)
    finally:
        lock.release()
    if with_leftovers:
        for leftover in _leftovers(past_run_folder):
            remove_leftover(str(leftover))
        remove_leftover(str(notes))


def _leftovers(run_folder: Path) -> Iterator[Path]:
    for kind, place in [("tree", run_folder), *_read_places(run_folder)]:
        with suppress(OSError):
            if kind == "include":
                yield from _own_includes(place, run_folder)
            elif kind == "scratch":
                yield from (p for p in place.iterdir() if p.name.startswith(f"{run_folder.name}-"))
            else:
                yield from filter(is_abandoned, _walk(place) if kind == "tree" else place.iterdir())


def _own_includes(fixed: Path, run_folder: Path) -> Iterator[Path]:
    """A job's own include file is known by the copy beside its log, which is written just after it."""
    for path in fixed.parent.iterdir():
        if named := re.fullmatch(
            rf"{re.escape(fixed.stem)}_[0-9a-f]{{6}}_([0-9]+)", path.stem, re.IGNORECASE
        ):
            copy = run_folder / (named[1] + path.suffix.lower())
            with suppress(OSError):
                if (
                    0 <= copy.stat().st_mtime - path.stat().st_mtime < 5
                    and copy.read_bytes() == path.read_bytes()
                ):
                    yield path


def _read_places(run_folder: Path) -> Iterator[tuple[str, Path]]:
    with suppress(OSError), open(run_folder / UNFINISHED / _PLACES, "rb") as file:
        for line in file:
            # The crash may have cut the last line.
            with suppress(ValueError, TypeError):
                version, kind, place = json.loads(line)
                if version == NOTES_VERSION:
                    yield kind, match_case(Path(place))
