"""A plan: the checked list of jobs that the Start button, a batch file or a test becomes."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from capri_workbench.definition.controls import MultiChoice
from capri_workbench.definition.model import FileRule, Task
from capri_workbench.definition.options import parse_option
from capri_workbench.errors import Diagnostic, InputError
from capri_workbench.jobs.declared_files import DeclaredFile, FileIndex
from capri_workbench.settings.values import TaskValues, typed_items

MAX_JOBS = 100_000


class Step(NamedTuple):
    """One `execute`. Steps with the same `block` number run in parallel."""

    values: TaskValues
    compile_only: bool = False
    file: str = ""
    line: int = 0
    block: int | None = None
    name: str = ""
    hide_settings: bool = False
    start_at: datetime.time | None = None


@dataclass(eq=False, kw_only=True)
class Job:
    """One piece of work. It starts when every earlier stage, and each job in `after`, has ended."""

    number: int
    stage: int
    step: Step
    values: TaskValues
    item: str
    is_last_item: bool
    runs_alone: bool
    # With checkpoints: 2 for the second job of this task and item in one result folder, and so on.
    repeat: int = 1
    reads: list[DeclaredFile]
    writes: list[DeclaredFile]
    updates: list[DeclaredFile]
    # The earlier jobs that write this one's inputs, with the file of each.
    needs: dict[int, DeclaredFile] = field(default_factory=dict)
    # The inputs that a job which is only compiled may lack, since earlier jobs would write them.
    promised: set[DeclaredFile] = field(default_factory=set)
    after: set[int] = field(default_factory=set)
    # Jobs that update the same file. This one may overlap them, but touches the file only after them.
    follows: set[int] = field(default_factory=set)

    @property
    def task(self) -> Task:
        return self.values.task

    @property
    def detail(self) -> str:
        """What tells this job from the task's other jobs."""
        return " ".join(part for part in (self.step.name, self.item) if part)

    @property
    def title(self) -> str:
        return f"{self.task.name} ({self.detail})" if self.detail else self.task.name


@dataclass(frozen=True, kw_only=True)
class Source:
    """What a plan was made from: a batch `file` with its `text`, or a `task` with its `settings` by title."""

    file: str = ""
    text: str = ""
    arguments: tuple[str, ...] = ()
    compile_only: bool = False
    documentation: str = ""
    task: str = ""
    settings: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan:
    """`bad_lines` are the diagnostics that keep the plan from running until the user accepts them."""

    title: str
    steps: Sequence[Step]
    jobs: Sequence[Job]
    diagnostics: Sequence[Diagnostic] = ()
    bad_lines: Sequence[Diagnostic] = ()
    source: Source = field(default_factory=Source)


def plan_task(values: TaskValues, compile_only: bool = False) -> Plan:
    """The plan of the Start button."""
    if faults := values.faults():
        raise InputError("\n".join(faults))
    steps = [Step(values.copy(), compile_only)]
    jobs, clashes = make_jobs(steps)
    if clashes or not jobs:
        raise InputError(
            clashes[0].message if clashes else "No item is selected, so there is nothing to run."
        )
    source = Source(task=values.task.name, settings=values.by_title(), compile_only=compile_only)
    return Plan(title=values.task.name, steps=steps, jobs=jobs, source=source)


def fan_out_items(values: TaskValues) -> list[str]:
    """One item for each job of a step. A task that does not fan out has one, which is empty."""
    control = values.task.controls.get(values.task.fan_out)
    if not isinstance(control, MultiChoice):
        return [""]
    if values.task.language == "python":
        return control.codes(values.text(control), values)
    return typed_items(control, values)


def make_jobs(steps: Iterable[Step]) -> tuple[list[Job], list[Diagnostic]]:
    """The jobs of these steps, and a fault for each step that would write a file twice at once."""
    jobs: list[Job] = []
    files = _FileHistory()
    stage, block = 0, None
    repeats: dict[object, int] = {}
    for step in steps:
        if step.block is None or step.block != block:
            stage += 1
        block = step.block
        first, items = len(jobs) + 1, fan_out_items(step.values)
        for item in items:
            values = step.values
            if item:
                values = values.copy()
                values.typed[values.task.fan_out] = item
            job = Job(
                number=len(jobs) + 1,
                stage=stage,
                step=step,
                values=values,
                item=parse_option(item).code,
                is_last_item=len(jobs) + 1 - first == len(items) - 1,
                runs_alone=step.block is None and (len(items) == 1 or values.task.fan_out_order == "in_turn"),
                reads=_declared(values, values.task.reads),
                writes=_declared(values, values.task.writes),
                updates=_declared(values, values.task.updates),
            )
            if values.task.fan_out_order == "in_turn":
                job.after.update(range(max(first, job.number - 1), job.number))
            elif values.task.fan_out_order == "last_waits" and job.is_last_item:
                job.after.update(range(first, job.number))
            if values.setup.checkpoints and not step.compile_only:
                key = values.task, job.item, values.folder("results_out")
                job.repeat = repeats[key] = repeats.get(key, 0) + 1
            files.add(job)
            jobs.append(job)
    return jobs, list(files.clashes.values())


def _declared(values: TaskValues, rules: Mapping[str, FileRule]) -> list[DeclaredFile]:
    return [
        DeclaredFile(name, path, rule.optional)
        for name, rule in rules.items()
        if values.holds(rule.condition)
        for path in values.paths(rule.template)
    ]


class _FileHistory:
    """Who wrote and read each file so far. From that it orders each new job."""

    def __init__(self) -> None:
        self._writers: FileIndex[Job] = FileIndex()
        # A job that is only compiled writes nothing, but vouches for its outputs to others like it.
        self._promisers: FileIndex[Job] = FileIndex()
        self._readers: dict[str, list[Job]] = {}
        self._stage = 0
        self.clashes: dict[tuple[str, int], Diagnostic] = {}

    def add(self, job: Job) -> None:
        if job.stage != self._stage:
            self._stage, self._readers = job.stage, {}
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
        for file in job.writes + job.updates:
            self._add_writer(job, file, replaces=file in job.writes and not file.is_pattern)
        for file in job.reads:
            self._readers.setdefault(file.key, []).append(job)

    def _add_writer(self, job: Job, file: DeclaredFile, replaces: bool) -> None:
        job.after.update(reader.number for reader in self._readers.pop(file.key, ()))
        earlier = self._writers.entries(file)
        if earlier and earlier[-1].stage == job.stage and earlier[-1] is not job:
            if file in job.writes or job.task.language != "python" or file not in earlier[-1].updates:
                job.after.add(earlier[-1].number)
            else:
                job.follows.add(earlier[-1].number)
            if replaces:
                self._clash(job, earlier[-1], file)
        if replaces:
            earlier.clear()
        earlier.append(job)

    def _clash(self, job: Job, other: Job, file: DeclaredFile) -> None:
        if other.step is job.step:
            rival = f"its jobs for {other.item} and {job.item}"
        elif other.step.line == job.step.line:
            rival = "two passes of this line"
        else:
            rival = f"this job and that of line {other.step.line}"
        message = (
            f'in "{job.task.name}", {rival} run in parallel and both write {file.path}. '
            "Give each its own result name or folder, or run them one after the other."
        )
        place = job.step.file, job.step.line
        self.clashes.setdefault(place, Diagnostic(*place, "error", message))
