"""With `checkpoints = on`, each job gets a folder for its checkpoints, and a note of how it was run."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from capri_workbench.definition.templates import OVERRIDABLE_FOLDERS
from capri_workbench.errors import InputError
from capri_workbench.files import read_text, write_text
from capri_workbench.jobs.records import JobRecord
from capri_workbench.settings.setup import Setup
from capri_workbench.windows import safe_name

NOTE_VERSION = 1
CHECKPOINTS = "checkpoints"
_NOTE = "job.json"


@dataclass(frozen=True, kw_only=True)
class JobNote:
    """`name` is the same in every experiment. Paths are those that the job had."""

    task: str
    item: str
    folder: Path
    name: str
    settings: Mapping[str, str]
    overrides: Mapping[str, str]
    keywords: Mapping[str, str]
    folders: Mapping[str, Path]
    reads: tuple[Path, ...]
    writes: tuple[Path, ...]


def checkpoint_folder(record: JobRecord) -> Path | None:
    job = record.job
    results = job.values.folder("results_out")
    if not (job.values.setup.checkpoints and results and results.is_absolute()) or job.step.compile_only:
        return None
    task, item = (re.sub(r"\W+", "_", name).strip("_") for name in (job.task.name.lower(), job.item))
    repeat = f"_{job.repeat}" if job.repeat > 1 else ""
    return results / CHECKPOINTS / safe_name(task) / safe_name((item or "all") + repeat)


def write_job_note(record: JobRecord) -> None:
    """Also removes the checkpoints that this job saved in an earlier run."""
    folder = checkpoint_folder(record)
    if folder is None:
        return
    for earlier in folder.glob("*.gdx") if (folder / _NOTE).exists() else ():
        earlier.unlink()
    job, values = record.job, record.job.values
    overrides = {control.title for control in job.task.overriding_controls.values()}
    changed = values.changed()
    if job.item:
        control = job.task.controls[job.task.fan_out]
        changed[control.title] = values.text(control)
    note = {
        "version": NOTE_VERSION,
        "order": [record.run.first_began, job.number],
        "task": job.task.name,
        "item": job.item,
        "settings": {title: text for title, text in changed.items() if title not in overrides},
        "overrides": {title: text for title, text in changed.items() if title in overrides},
        "keywords": _keywords(values.setup, job.task.language),
        "folders": {name: str(values.folder(name)) for name in OVERRIDABLE_FOLDERS},
        "reads": [file.path for file in job.reads],
        "writes": [file.path for file in job.writes],
    }
    write_text(folder / _NOTE, json.dumps(note, indent=1))


def _keywords(setup: Setup, language: str) -> dict[str, str]:
    """The batch lines that give a job this setup."""
    if language == "python":
        switch = "on" if setup.vector_instructions else "off"
        engine = {
            "python engine": setup.python,
            "vector instructions": switch,
            "random seed": str(setup.seed),
        }
    else:
        engine = {"work dir": setup.model, "gamsexe": setup.gams, "rscriptexe": setup.rscript}
        engine["gams options"] = setup.gams_options
    return {keyword: str(value or "") for keyword, value in {"dat dir": setup.dat, **engine}.items()}


def read_job_notes(results_folder: Path) -> list[JobNote]:
    """In the order of their plans."""
    root = results_folder / CHECKPOINTS
    found = [_read(path, root) for path in sorted(root.glob(f"*/*/{_NOTE}"))]
    return [note for _, note in sorted(found, key=lambda entry: entry[0])]


def _read(path: Path, root: Path) -> tuple[tuple[float, ...], JobNote]:
    try:
        content: dict[str, Any] = json.loads(read_text(path))
        if content["version"] > NOTE_VERSION:
            raise InputError("a newer version of the workbench wrote this file. Update the program.", path)
        return tuple(map(float, content["order"])), JobNote(
            task=str(content["task"]),
            item=str(content["item"]),
            folder=path.parent,
            name=path.parent.relative_to(root).as_posix(),
            settings=dict(content["settings"]),
            overrides=dict(content["overrides"]),
            keywords=dict(content["keywords"]),
            folders={name: Path(folder) for name, folder in content["folders"].items()},
            reads=tuple(map(Path, content["reads"])),
            writes=tuple(map(Path, content["writes"])),
        )
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError("this note of a job is damaged. Run the experiment again.", path) from None
