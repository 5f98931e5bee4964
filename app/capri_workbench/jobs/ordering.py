"""Which jobs of a plan may overlap, and which wait for which."""

import os
from collections.abc import Sequence

from capri_workbench.definition.controls import File
from capri_workbench.definition.model import FileRule
from capri_workbench.errors import Diagnostic
from capri_workbench.jobs.declared_files import DeclaredFile, FileIndex, upwards
from capri_workbench.jobs.job import Job, Step


class Stages:
    """A parallel block is one stage. So is a row of steps whose declared files tell their order."""

    def __init__(self) -> None:
        self._number = 0
        self._last: Step | None = None
        self._is_open = False
        self._paths: set[str] = set()
        self._folders: set[str] = set()

    def of(self, step: Step, jobs: Sequence[Job]) -> int:
        last, self._last = self._last, step
        if step.block is not None:
            self._number += last is None or last.block != step.block
            self._is_open = False
            return self._number
        setup = step.values.setup
        may_overlap = not (step.compile_only or setup.keeps_order) and all(job.declares_files for job in jobs)
        paths = {file.key for job in jobs for file in (*job.reads, *job.writes, *job.updates)}
        paths -= _blank_files(step, jobs)
        folders = {folder for parent in set(map(os.path.dirname, paths)) for folder in upwards(parent)}
        # A declared folder may hold the files of other jobs, which its name does not show.
        is_nested = not (paths.isdisjoint(self._folders) and folders.isdisjoint(self._paths))
        is_break = step.start_at or (last and last.values.setup.processors != setup.processors)
        if is_nested or is_break or not (may_overlap and self._is_open):
            self._number += 1
            self._paths, self._folders = set(), set()
        self._paths |= paths
        self._folders |= folders
        self._is_open = may_overlap
        return self._number


def _blank_files(step: Step, jobs: Sequence[Job]) -> set[str]:
    """A file setting that is left empty resolves to its base folder, of which the job reads nothing."""
    values = step.values
    blank = (c for c in values.task.controls.values() if isinstance(c, File) and not values.text(c).strip())
    names = {name for name, rule in values.task.reads.items() if _is_one_setting(rule)}
    read = {file.key for job in jobs for file in job.reads if file.name in names}
    return read & {str(values.base_of(control)).lower() for control in blank}


def _is_one_setting(rule: FileRule) -> bool:
    return rule.optional and rule.template.rfind("{") == 0 and rule.template.endswith("}")


class FileHistory:
    """Who wrote and read each file so far. From that it orders each new job."""

    def __init__(self) -> None:
        self._writers: FileIndex[Job] = FileIndex()
        # A job that is only compiled writes nothing, but vouches for its outputs to others like it.
        self._promisers: FileIndex[Job] = FileIndex()
        self._readers: FileIndex[Job] = FileIndex()
        self._stage = 0
        self.clashes: dict[tuple[str, int], Diagnostic] = {}

    def add(self, job: Job) -> None:
        if job.stage != self._stage:
            self._stage, self._readers = job.stage, FileIndex()
        for file in job.reads:
            writers = self._writers.find(file) + (self._promisers.find(file) if job.step.compile_only else [])
            job.needs.update((writer.number, file) for writer in writers)
            if writers and job.step.compile_only:
                job.promised.add(file)
        if job.step.compile_only:
            for file in job.writes + job.updates:
                self._promisers.entries(file)[:] = [job]
            return
        for file in job.updates:
            # Were the job that began this file afresh to fail, this one would add to an earlier run's.
            first = next(iter(self._writers.entries(file)), None)
            if first and file.key in {f.key for f in first.writes} - {f.key for f in job.writes}:
                job.needs[first.number] = file
        job.after.update(job.needs)
        if job.step.block is None:
            self._order_crossing_patterns(job)
        for file in job.writes + job.updates:
            self._add_writer(job, file, replaces=file in job.writes and not file.is_pattern)
        for file in job.reads:
            self._readers.entries(file).append(job)

    def _order_crossing_patterns(self, job: Job) -> None:
        for file in job.reads + job.writes + job.updates:
            if file.is_pattern:
                others = self._writers.crossing(file) + (
                    [] if file in job.reads else self._readers.crossing(file)
                )
                job.after.update(o.number for o in others if o.stage == job.stage and o.step is not job.step)

    def _add_writer(self, job: Job, file: DeclaredFile, replaces: bool) -> None:
        job.after.update(reader.number for reader in self._readers.find(file))
        if job.step.block is None:
            # Between lines of a batch, a pattern orders the jobs whose files it may cover.
            rivals = self._writers.find(file, but_itself=True)
            job.after.update(r.number for r in rivals if r.stage == job.stage and r.step is not job.step)
        earlier = self._writers.entries(file)
        if earlier and earlier[-1].stage == job.stage and earlier[-1] is not job:
            if file in job.writes or job.task.language != "python" or file not in earlier[-1].updates:
                for other in reversed(earlier):
                    job.after.add(other.number)
                    if not other.follows:
                        break
                self._readers.forget(file)
            else:
                job.follows.add(earlier[-1].number)
            if replaces and (job.step.block is not None or earlier[-1].step is job.step):
                self._clash(job, earlier[-1], file)
        if replaces:
            if earlier:
                self._warn_of_twin(job, earlier[-1], file)
            earlier.clear()
        earlier.append(job)

    def _warn_of_twin(self, job: Job, other: Job, file: DeclaredFile) -> None:
        if note := _twin_note(other, file):
            message = f"this job replaces a result of line {other.step.line} with {file.path}.{note}"
            place = job.step.file, job.step.line
            self.clashes.setdefault(place, Diagnostic(*place, "warning", message))

    def _clash(self, job: Job, other: Job, file: DeclaredFile) -> None:
        if other.step is job.step:
            rival = f"its jobs for {other.item} and {job.item}"
        elif other.step.line == job.step.line:
            rival = "two passes of this line"
        else:
            rival = f"this job and that of line {other.step.line}"
        message = (
            f'in "{job.task.name}", {rival} run in parallel and both write {file.path}.'
            f"{_twin_note(other, file)} "
            "Give each its own result name or folder, or run them one after the other."
        )
        place = job.step.file, job.step.line
        if place not in self.clashes or self.clashes[place].severity != "error":
            self.clashes[place] = Diagnostic(*place, "error", message)


def _twin_note(other: Job, file: DeclaredFile) -> str:
    """Only the files' own names count: one folder is often spelt in two ways."""
    name = os.path.basename(file.path)
    spellings = {os.path.basename(f.path) for f in other.writes + other.updates if f.key == file.key}
    if name in spellings or not spellings:
        return ""
    return f" {min(spellings)} and {name} differ only in letter case, and so are one file on Windows."
