"""Counts the jobs of a batch file without checking them, so that a file past a limit is refused quickly."""

from contextlib import suppress

from capri_workbench.batch.keywords import EXECUTE_MODES, SETUP_FIELDS
from capri_workbench.batch.steps import StepMaker, testable_flags
from capri_workbench.definition.model import Task
from capri_workbench.definition.templates import placeholders
from capri_workbench.errors import InputError
from capri_workbench.jobs.plan import fan_out_items
from capri_workbench.names import name_key
from capri_workbench.settings.values import TaskValues

# Looking a folder up is slow, and only these two hold files that options come from.
_FIELDS_BEHIND_OPTIONS = ("dat", "model")


class JobCounter(StepMaker):
    """Takes every value as it comes, and makes no steps."""

    def __init__(self, maker: StepMaker) -> None:
        super().__init__(maker._definition, maker._initial, compile_only=False)
        self._options = maker._options
        self._counts: dict[tuple[Task, str | None], int] = {}
        self._blanks: dict[Task, TaskValues] = {}

    @property
    def steering_titles(self) -> set[str]:
        """The keys of the settings that decide how many jobs an `execute` makes."""
        tasks = (task for task in self._definition.tasks if task.fan_out in task.controls)
        return {name_key(t.controls[key].title) for t in tasks for key in (t.fan_out, *t.steering_ids)}

    def assign(self, title: str, text: str, file: str, line: int) -> None:
        key, values = name_key(title), self._values
        if key == "execute":
            if values and (mode := name_key(text)) in EXECUTE_MODES:
                self.job_count += self._jobs(values, mode)
        elif key == "task":
            task = self._definition.task(text)
            self._values = self._blank(task) if task else None
        elif values and (control := values.task.control(title)):
            values.typed[control.id] = text
        elif key in SETUP_FIELDS and self._typed_setup.get(key) != text:
            if SETUP_FIELDS[key] in _FIELDS_BEHIND_OPTIONS:
                self._counts, self._blanks = {}, {}
                with suppress(InputError):
                    super().assign(title, text, file, line)
            self._typed_setup[key] = text

    def _blank(self, task: Task) -> TaskValues:
        if task not in self._blanks:
            self._blanks[task] = TaskValues(task, self._setup, cache=self._options)
        self._blanks[task].typed = {}
        return self._blanks[task]

    def _jobs(self, values: TaskValues, mode: str) -> int:
        key = values.task, values.typed.get(values.task.fan_out)
        if (count := self._counts.get(key)) is None:
            count = len(fan_out_items(values))
            control = values.task.controls.get(values.task.fan_out)
            if not (control and values.text(control).strip().lower() == "all" and self._can_move(values)):
                self._counts[key] = count
        return count * len(testable_flags(values.task)) if mode.startswith("gamstest") else count

    @staticmethod
    def _can_move(values: TaskValues) -> bool:
        """Whether other settings decide what `all` stands for."""
        templates = values.task.controls[values.task.fan_out].templates()
        return any(p.name not in _FIELDS_BEHIND_OPTIONS for text in templates for p in placeholders(text))
