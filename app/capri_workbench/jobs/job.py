"""A step of a plan, and the jobs that it becomes."""

import datetime
from dataclasses import dataclass, field
from typing import NamedTuple

from capri_workbench.definition.model import Task
from capri_workbench.jobs.declared_files import DeclaredFile
from capri_workbench.jobs.escort import NO_ESCORT, Escort
from capri_workbench.settings.values import TaskValues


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
    escort: Escort = NO_ESCORT


@dataclass(eq=False, kw_only=True)
class Job:
    """One piece of work. It starts when every earlier stage, and each job in `after`, has ended."""

    number: int
    stage: int = 0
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
    def declares_files(self) -> bool:
        """Of a job that names no output, nothing is known."""
        return bool(self.writes or self.updates)

    @property
    def detail(self) -> str:
        """What tells this job from the task's other jobs."""
        return " ".join(part for part in (self.step.name, self.item) if part)

    @property
    def title(self) -> str:
        return f"{self.task.name} ({self.detail})" if self.detail else self.task.name
