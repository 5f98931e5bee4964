"""One step for each draw, with folders and input files of its own."""

import hashlib
import json
import os
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import astuple, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from capri_workbench.definition.controls import Selection
from capri_workbench.definition.options import FileNames
from capri_workbench.files import match_case, write_bytes, written_whole
from capri_workbench.jobs.declared_files import DeclaredFile
from capri_workbench.jobs.escort import Escort
from capri_workbench.jobs.job import Job
from capri_workbench.jobs.plan import fan_out_items
from capri_workbench.jobs.records import JobRecord, State
from capri_workbench.sensitivity.design import Design
from capri_workbench.sensitivity.running import status
from capri_workbench.sensitivity.running.places import STUDIES, draw_folder
from capri_workbench.sensitivity.running.targets import ChangedInput, Targets
from capri_workbench.settings.values import TaskValues

_INFEASIBLE_SOLVE = re.compile(r"Model .*: status (4|5|6|10|19) ")
_MIRRORED_DEPTH = 3


def design_digest(design: Design) -> str:
    labels = json.dumps([design.names, design.choices], sort_keys=True).encode()
    return hashlib.sha256(labels + design.values.tobytes()).hexdigest()[:16]


class Draws:
    def __init__(self, targets: Targets, design: Design, folder: Path) -> None:
        self.targets, self.design, self.folder = targets, design, folder
        base = targets.values
        self._tables = [
            (table, table.grid(base), table.grid(base).read(base.text(table)), factors)
            for table, factors in targets.cells.items()
        ]

    @cached_property
    def signature(self) -> str:
        """Changes with all in the study that could change a draw's result. Indicators and models cannot."""
        base = self.targets.values
        folders = {control.title for control in base.task.overriding_controls.values()}
        facts = [
            design_digest(self.design),
            base.task.name,
            {title: text for title, text in base.changed().items() if title not in folders},
            {factor.name: astuple(factor.target) for factor in self.targets.study.factors},
        ]
        digest = hashlib.sha256(json.dumps(facts, sort_keys=True).encode())
        for changed in self.targets.inputs.values():
            digest.update(changed.source.content(changed.factors))
        return digest.hexdigest()[:16]

    def with_factors(self, draw: int) -> TaskValues:
        """The draw's settings, in the ordinary folders."""
        values, texts = self.targets.values.copy(), self.design.texts(draw)
        values.typed.update((control.id, texts[name]) for control, name in self.targets.settings.items())
        for table, grid, cells, factors in self._tables:
            changed = cells | {cell: texts[name] for cell, name in factors.items()}
            values.typed[table.id] = grid.write(list(changed.values()))
        return values

    def values(self, draw: int) -> TaskValues:
        values, folder = self.with_factors(draw), draw_folder(self.folder, draw)
        own = (("results_out", folder / "results"), ("restart_out", folder / "restart"))
        setup = replace(values.setup, own_folders=(*values.setup.own_folders, *own))
        if values.task.language != "python":
            setup = replace(setup, scratch=folder / "scratch", reports=folder / "logs")
            for name, path in setup.own_folders:
                if control := values.task.overriding_controls.get(name):
                    values.typed[control.id] = str(path)
        for changed, copy in self.copies(folder):
            if changed.control:
                values.typed[changed.control.id] = str(copy)
        values.setup = setup
        return values

    def copies(self, folder: Path) -> Iterator[tuple[ChangedInput, Path]]:
        """Two inputs may have one name, so each has a folder."""
        for number, changed in enumerate(self.targets.inputs.values(), 1):
            yield changed, folder / "inputs" / str(number) / changed.source.copy_name

    @cached_property
    def subfolders(self) -> list[Path]:
        """Those of the ordinary folders, since GAMS makes none for its results."""
        setup, found = self.targets.values.setup, []
        for name, root in (("results", setup.results), ("restart", setup.restart)):
            found.append(Path(name))
            for parent, folders, _ in os.walk(root):
                below = Path(name, Path(parent).relative_to(root))
                is_deep = len(below.parts) > _MIRRORED_DEPTH
                folders[:] = [f for f in folders if not is_deep and f.lower() not in (STUDIES, "checkpoints")]
                found += [below / folder for folder in folders]
        return found


class DrawEscort(Escort):
    is_draw = True

    def __init__(self, draws: Draws, draw: int) -> None:
        self._draws, self._draw = draws, draw
        self._folder = draw_folder(draws.folder, draw)
        self._started: dict[str, status.Status] = {}
        self._has_inputs = False

    def __reduce__(self) -> tuple[Any, ...]:
        """A job travels to a cluster without the whole design."""
        return Escort, ()

    @property
    def facts(self) -> Mapping[str, str]:
        texts = self._draws.design.texts(self._draw)
        return {f"[factor {name}]": text for name, text in texts.items()} | {"[study]": self._draws.signature}

    def reads(self, declared: list[DeclaredFile]) -> list[DeclaredFile]:
        copies = {changed.declared: str(copy) for changed, copy in self._draws.copies(self._folder)}
        return [file._replace(path=copies[file.path]) if file.path in copies else file for file in declared]

    def rerun_reason(self, job: Job) -> str:
        stored = status.read_status(status.status_path(self._folder, job.item))
        if stored and (stored.signature, stored.state) == (self._draws.signature, status.OK):
            return ""
        return "Its folder no longer holds a finished result of this draw."

    def before(self, record: JobRecord) -> None:
        job = record.job
        started = replace(self._status(record), reason="It was interrupted.")
        status.write_status(self._folder, started)
        if not self._has_inputs:
            self._write_inputs(job)
            self._has_inputs = True
        self._started[job.item] = replace(started, older=status.result_stamps(self._folder))

    def _write_inputs(self, job: Job) -> None:
        texts = self._draws.design.texts(self._draw)
        for changed, copy in self._draws.copies(self._folder):
            content = changed.source.content({place: texts[name] for place, name in changed.factors.items()})
            write_bytes(copy, content, is_precious=False)
        if job.task.language == "python":
            return
        for subfolder in self._draws.subfolders:
            (self._folder / subfolder).mkdir(parents=True, exist_ok=True)
        for original, copy in _inputs_among_results(job.step.values):
            with written_whole(copy, is_precious=False) as partial:
                shutil.copyfile(original, partial)

    def after(self, record: JobRecord, state: State, reason: str) -> None:
        if not (record.attempts or state is State.SKIPPED):
            return
        ended = self._started.pop(record.job.item, None) or self._status(record)
        outputs: dict[str, list[str]] = {}
        for file in record.job.writes + record.job.updates:
            with suppress(ValueError):
                outputs.setdefault(file.name, []).append(Path(file.path).relative_to(self._folder).as_posix())
        fate = _fate(record, state, reason)
        ended = replace(ended, state=fate, reason=reason, notes=record.notes, outputs=outputs)
        try:
            status.write_status(self._folder, ended)
        except OSError as error:
            record.notes.append(f"The draw's end could not be recorded ({error.strerror}). Resume the study.")

    def _status(self, record: JobRecord) -> status.Status:
        return status.Status(
            signature=self._draws.signature,
            item=record.job.item,
            jobs=len(fan_out_items(record.job.step.values)),
            state=status.NOT_RUN,
            began=record.run.first_began,
            log=str(record.log),
        )


def _fate(record: JobRecord, state: State, reason: str) -> str:
    if state is not State.FAILED:
        return status.OK if state is State.OK else status.NOT_RUN
    unsolved = (f for f in record.findings if f.is_error and _INFEASIBLE_SOLVE.match(f.message))
    return status.INFEASIBLE if reason.startswith("Infeasible in") or any(unsolved) else status.FAILED


def _inputs_among_results(values: TaskValues) -> Iterator[tuple[Path, Path]]:
    """A program with one folder for reading and writing must find its inputs in the draw's folder."""
    paths = [match_case(Path(p)) for rule in values.task.reads.values() for p in values.paths(rule.template)]
    for control in values.task.controls.values():
        if isinstance(control, Selection) and isinstance(control.options, FileNames):
            for place in map(Path, values.paths(control.options.location)):
                codes = control.codes(values.text(control), values)
                paths += [match_case(place.parent / f"{code}{place.suffix}") for code in codes]
    for kind in ("results", "restart"):
        source, own = values.folder(f"{kind}_in"), values.program_folder(kind)
        if source and own != getattr(values.setup, kind):
            inside = (path for path in paths if path.is_relative_to(source) and path.is_file())
            yield from ((path, own / path.relative_to(source)) for path in inside)
