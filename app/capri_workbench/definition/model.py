"""A loaded definition: worksteps, tasks, and the controls of each."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

from capri_workbench.definition.conditions import ALWAYS, Condition
from capri_workbench.definition.controls import Control, Folder, Heading
from capri_workbench.definition.templates import OVERRIDABLE_FOLDERS, placeholders
from capri_workbench.errors import Diagnostic
from capri_workbench.names import did_you_mean, name_key, shortened

Language = Literal["python", "gams", "r"]


class FileRule(NamedTuple):
    template: str
    optional: bool = False
    condition: Condition = ALWAYS


class Tab(NamedTuple):
    title: str
    controls: tuple[Control, ...]
    show_if: Condition = ALWAYS
    access: str = "show"


class Link(NamedTuple):
    title: str
    target: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Task:
    name: str
    workstep: str
    language: Language
    program: str
    module_folder: Path
    help: str = ""
    tabs: tuple[Tab, ...] = ()
    fan_out: str = ""
    # "parallel", "in_turn" or "last_waits".
    fan_out_order: str = "parallel"
    include_file: str = ""
    access: str = "show"
    # The titles of a GAMS task that this one stands in for, which it accepts and does not need.
    ignored_titles: frozenset[str] = frozenset()
    reads: Mapping[str, FileRule] = field(default_factory=dict)
    writes: Mapping[str, FileRule] = field(default_factory=dict)
    updates: Mapping[str, FileRule] = field(default_factory=dict)
    # For "Design study" and "Run study": the definition whose tasks they study.
    subject: "Definition | None" = field(default=None, repr=False)

    @cached_property
    def controls(self) -> dict[str, Control]:
        """The controls that hold a value, by id."""
        return {c.id: c for tab in self.tabs for c in tab.controls if not isinstance(c, Heading)}

    @cached_property
    def overriding_controls(self) -> dict[str, Control]:
        """By the folder that each replaces. CAPRI's own definition has them as texts, under these titles."""
        titled = {name: self.control(f"Override {name}:") for name in OVERRIDABLE_FOLDERS}
        declared = {c.overrides: c for c in self.controls.values() if isinstance(c, Folder) and c.overrides}
        return {
            name: control for name, control in titled.items() if control and control.ggig_rules
        } | declared

    @cached_property
    def steering_ids(self) -> list[str]:
        """The controls whose values decide where other controls find their options."""
        controls = self.controls.values()
        named = {p.name for control in controls for text in control.templates() for p in placeholders(text)}
        return [c.id for c in controls if c.id in named or c in self.overriding_controls.values()]

    @cached_property
    def tab_of(self) -> dict[str, Tab]:
        return {control.id: tab for tab in self.tabs for control in tab.controls}

    @cached_property
    def _by_title(self) -> dict[str, Control]:
        return {name_key(control.title): control for control in self.controls.values()}

    def control(self, title: str) -> Control | None:
        return self._by_title.get(name_key(title))

    def unknown_title(self, title: str, other_names: tuple[str, ...] = ()) -> str:
        titles = [control.title for control in self.controls.values()]
        advice = did_you_mean(title, [*titles, *other_names])
        return f'task "{self.name}" has no setting "{shortened(title)}".{advice}'


@dataclass(frozen=True, kw_only=True, eq=False)
class Definition:
    """`defaults` holds general settings under their ini keys, for those that the ini lacks."""

    name: str
    path: Path
    tasks: tuple[Task, ...]
    defaults: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[Diagnostic, ...] = ()
    links: tuple[Link, ...] = ()
    levels: tuple[str, ...] = ()
    # The name of every workstep, task and control, whatever the user's level.
    all_titles: tuple[str, ...] = ()
    # For the explorer: what the results' codes mean, and the named views by title.
    labels: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    views: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    @cached_property
    def worksteps(self) -> dict[str, list[Task]]:
        worksteps: dict[str, list[Task]] = {}
        for task in self.tasks:
            worksteps.setdefault(task.workstep, []).append(task)
        return worksteps

    @cached_property
    def _by_name(self) -> dict[str, Task]:
        return {name_key(task.name): task for task in self.tasks}

    def task(self, name: str) -> Task | None:
        return self._by_name.get(name_key(name))

    def unknown_task(self, name: str) -> str:
        return f'there is no task "{shortened(name)}".{did_you_mean(name, (t.name for t in self.tasks))}'
