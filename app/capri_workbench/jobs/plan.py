"""A plan: the checked list of jobs that the Start button, a batch file or a test becomes."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from capri_workbench import windows
from capri_workbench.definition.controls import MultiChoice
from capri_workbench.definition.model import FileRule
from capri_workbench.definition.options import parse_option
from capri_workbench.errors import Diagnostic, InputError
from capri_workbench.files import name_fault
from capri_workbench.jobs.declared_files import DeclaredFile
from capri_workbench.jobs.job import Job, Step
from capri_workbench.jobs.ordering import FileHistory, Stages
from capri_workbench.settings.values import TaskValues, typed_items

__all__ = ["MAX_JOBS", "Job", "Plan", "Source", "Step", "fan_out_items", "make_jobs", "plan_task"]

MAX_JOBS = 100_000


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


def plan_task(
    values: TaskValues, compile_only: bool = False, expand: Callable[[Step], list[Step]] | None = None
) -> Plan:
    """The plan of the Start button. `expand` gives the steps that stand for the task's one."""
    if faults := values.faults():
        raise InputError("\n".join(faults))
    step = Step(values.copy(), compile_only)
    steps = expand(step) if expand else [step]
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
    """The jobs of these steps, and a fault for each step whose results would clash or cannot be stored."""
    jobs: list[Job] = []
    files, stages = FileHistory(), Stages()
    repeats: dict[object, int] = {}
    spellings: dict[str, str] = {}
    for step in steps:
        first, items = len(jobs) + 1, fan_out_items(step.values)
        for item in items:
            values = step.values
            if item:
                values = values.copy()
                values.typed[values.task.fan_out] = item
            job = Job(
                number=len(jobs) + 1,
                step=step,
                values=values,
                item=parse_option(item).code,
                is_last_item=len(jobs) + 1 - first == len(items) - 1,
                runs_alone=step.block is None and (len(items) == 1 or values.task.fan_out_order == "in_turn"),
                reads=step.escort.reads(_declared(values, values.task.reads)),
                writes=step.escort.writes(_declared(values, values.task.writes)),
                updates=_declared(values, values.task.updates),
            )
            if values.task.fan_out_order == "in_turn":
                job.after.update(range(max(first, job.number - 1), job.number))
            elif values.task.fan_out_order == "last_waits" and job.is_last_item:
                job.after.update(range(first, job.number))
            if values.setup.checkpoints and not step.compile_only:
                key = values.task, job.item, values.folder("results_out")
                job.repeat = repeats[key] = repeats.get(key, 0) + 1
            jobs.append(job)
        stage = stages.of(step, jobs[first - 1 :])
        for job in jobs[first - 1 :]:
            job.stage = stage
            files.add(job)
            job.writes, job.updates = (
                _spelt_alike(job.writes, spellings),
                _spelt_alike(job.updates, spellings),
            )
    return jobs, [*_unusable_paths(jobs), *files.clashes.values()]


def _unusable_paths(jobs: Iterable[Job]) -> Iterable[Diagnostic]:
    """One fault for each step with a result that Windows could not store."""
    faults: dict[tuple[str, int], Diagnostic] = {}
    folder_fault = cache(name_fault)
    for job in jobs:
        place = job.step.file, job.step.line
        for file in job.writes + job.updates if place not in faults else ():
            path = file.path.replace("*", "x")
            folder, name = os.path.split(path)
            fault = folder_fault(folder) or (windows.name_fault(name) and name_fault(path))
            if fault := fault or windows.length_fault(path):
                message = f'"{job.task.name}" cannot write {file.path}. {fault}.'
                faults.setdefault(place, Diagnostic(*place, "error", message))
    return faults.values()


def _spelt_alike(files: list[DeclaredFile], spellings: dict[str, str]) -> list[DeclaredFile]:
    return [DeclaredFile(f.name, spellings.setdefault(f.key, f.path), f.optional) for f in files]


def _declared(values: TaskValues, rules: Mapping[str, FileRule]) -> list[DeclaredFile]:
    return [
        DeclaredFile(name, path, rule.optional)
        for name, rule in rules.items()
        if values.holds(rule.condition)
        for path in values.paths(rule.template)
    ]
