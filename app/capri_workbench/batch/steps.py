"""Turns a batch file's expanded statements into steps."""

import datetime
import re
from collections.abc import Iterator
from functools import lru_cache

from capri_workbench.batch.keywords import (
    ASSIGNMENT_KEYWORDS,
    EXECUTE_MODES,
    FOLDER_KEYWORDS,
    SETUP_FIELDS,
    NotOnThisMachineError,
    changed_setup,
    read_switch,
)
from capri_workbench.definition.controls import Flag, Folder
from capri_workbench.definition.model import Definition, Task
from capri_workbench.errors import InputError
from capri_workbench.jobs.plan import Step, fan_out_items
from capri_workbench.names import did_you_mean, name_key, shortened
from capri_workbench.settings.setup import Setup
from capri_workbench.settings.values import OptionCache, TaskValues


class StepMaker:
    """Holds what lasts from line to line. A bad line raises InputError and changes nothing."""

    def __init__(self, definition: Definition, setup: Setup, compile_only: bool) -> None:
        self._definition, self._compile_only = definition, compile_only
        self._initial = self._setup = setup
        self.titles = {name_key(title) for title in definition.all_titles}
        self.workspace = setup.workspace
        self._options: OptionCache = {}
        self._values: TaskValues | None = None
        self._lost_task_line = 0
        self._lost_folder = False
        self._typed_setup: dict[str, str] = {}
        self._name = ""
        self._hide_settings = False
        self._start_at: datetime.time | None = None
        self._unknown_task = lru_cache(maxsize=1024)(definition.unknown_task)
        self.block: int | None = None
        self.steps: list[Step] = []
        self.job_count = 0

    def setting(self, name: str) -> str | None:
        if self._values and (control := self._values.task.control(name)):
            return self._values.text(control)
        return self._typed_setup.get(name_key(name))

    def has_control(self, title: str) -> bool:
        """A task's own title comes before a keyword."""
        return self._values is not None and self._values.task.control(title) is not None

    def assign(self, title: str, text: str, file: str, line: int) -> None:
        key = name_key(title)
        if key == "task":
            self._begin_task(text, line)
        elif key == "execute":
            self._execute(name_key(text), file, line)
        elif self.has_control(title):
            self._set(title, text)
        elif key in SETUP_FIELDS:
            self._setup = changed_setup(self._setup, self._initial, SETUP_FIELDS[key], text)
            self._values = self._values and self._values.copy(self._setup)
            self._typed_setup[key] = text
        elif key == "batchname":
            self._name = text
        elif key == "hidesettings":
            self._hide_settings = read_switch(text)
        elif key == "timer":
            self._start_at = _time_of_day(text)
        else:
            self._set(title, text)

    def _begin_task(self, name: str, line: int) -> None:
        task = self._definition.task(name)
        self._values = TaskValues(task, self._setup, cache=self._options) if task else None
        self._lost_task_line, self._lost_folder = 0 if task else line, False
        if task is None:
            raise InputError(self._unknown_task(name))

    def _current(self, title: str) -> TaskValues:
        if self._values:
            return self._values
        if self._lost_task_line:
            raise InputError(
                f"this line is skipped, because the task of line {self._lost_task_line} is unknown."
            )
        advice = "" if title == "execute" else did_you_mean(title, ASSIGNMENT_KEYWORDS)
        raise InputError(
            f'"{shortened(title)}" comes before any task.' + (advice or " Put `task = …` above it.")
        )

    def _set(self, title: str, text: str) -> None:
        values = self._current(title)
        control = values.task.control(title)
        if name_key(title) in values.task.ignored_titles:
            return
        if control is None:
            self._lost_folder = self._lost_folder or _looks_like_folder(values.task, title)
            raise InputError(unknown_title(values.task, title))
        text = control.tidied(text, values)
        if fault := values.fault(control, text):
            raise InputError(fault)
        values.typed[control.id] = text
        folder = (
            values.folder(control.overrides) if isinstance(control, Folder) and control.overrides else None
        )
        if folder and not folder.is_absolute():
            raise NotOnThisMachineError(f"the folder {text} is on a drive that this machine lacks.")

    def _execute(self, mode: str, file: str, line: int) -> None:
        values = self._current("execute")
        if mode not in EXECUTE_MODES:
            advice = did_you_mean(mode, EXECUTE_MODES) or f" Use one of {', '.join(EXECUTE_MODES)}."
            raise InputError(f'`execute` cannot be "{shortened(mode)}".{advice}')
        if values.task.language == "python" and self._lost_folder:
            raise InputError(
                "this job is left out: a bad line above was to choose its folder, so it could overwrite "
                "other results."
            )
        if values.task.language == "python" and (faults := values.faults()):
            raise InputError(f"the job cannot start. {' '.join(faults)}")
        if not fan_out_items(values):
            title = values.task.controls[values.task.fan_out].title
            raise InputError(f'"{title}" selects nothing, so this line starts no job. Select an item.')
        compile_only = self._compile_only or mode.endswith("compile")
        step = Step(values.copy(), compile_only, file, line, self.block, self._name, self._hide_settings)
        for each in _one_flag_flipped(step) if mode.startswith("gamstest") else self._expanded(step):
            self.steps.append(each._replace(start_at=self._start_at))
            self.job_count += len(fan_out_items(each.values))
            self._start_at = None

    def _expanded(self, step: Step) -> list[Step]:
        if step.values.task.subject is None:
            return [step]
        from capri_workbench.sensitivity.running.planning import study_steps

        try:
            # The file's own blocks count upwards.
            return study_steps(step, block=-1 - len(self.steps))
        except InputError as error:
            raise InputError(f"the study cannot start. {error}") from None


def _one_flag_flipped(step: Step) -> Iterator[Step]:
    for control in testable_flags(step.values.task):
        values = step.values.copy()
        flipped = "false" if control.parse(values.text(control), values) else "true"
        values.typed[control.id] = flipped
        yield step._replace(values=values, name=f"{step.name} {control.caption} = {flipped}".strip())


@lru_cache(maxsize=256)
def testable_flags(task: Task) -> list[Flag]:
    return [control for control in task.controls.values() if isinstance(control, Flag) and control.test]


@lru_cache(maxsize=2048)
def unknown_title(task: Task, title: str) -> str:
    return task.unknown_title(title, ASSIGNMENT_KEYWORDS)


@lru_cache(maxsize=2048)
def _looks_like_folder(task: Task, title: str) -> bool:
    overrides = [c.title for c in task.controls.values() if isinstance(c, Folder) and c.overrides]
    return bool(did_you_mean(title, [*overrides, *FOLDER_KEYWORDS]))


def _time_of_day(text: str) -> datetime.time:
    clock = re.fullmatch(r"([01]?[0-9]|2[0-3])[:.]([0-5][0-9])", text)
    if not clock:
        raise InputError(f'"{shortened(text)}" is no time of day. Write it as hh:mm, such as 22:30.')
    return datetime.time(int(clock[1]), int(clock[2]))
