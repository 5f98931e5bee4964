"""The values of one task's controls. The widgets only show them."""

import math
import os
from collections.abc import Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any

from capri_workbench.definition.conditions import ALWAYS, Condition
from capri_workbench.definition.controls import (
    Control,
    MultiChoice,
    Number,
    PathControl,
    Selection,
    number_text,
)
from capri_workbench.definition.gams_text import gams_value_fault
from capri_workbench.definition.model import Task
from capri_workbench.definition.options import Options, OptionSource
from capri_workbench.definition.templates import FOLDER_NAMES, Placeholder, template_parts
from capri_workbench.errors import InputError
from capri_workbench.files import find_path, joined
from capri_workbench.settings.setup import Setup

MAX_PATHS = 100_000
OptionCache = dict[tuple[OptionSource, str | None], Options]


class TaskValues:
    """`typed` holds the text of each control that was set, by control id."""

    def __init__(
        self,
        task: Task,
        setup: Setup,
        typed: Mapping[str, str] | None = None,
        cache: OptionCache | None = None,
    ) -> None:
        self.task, self.setup = task, setup
        self.typed = dict(typed or {})
        # The controls whose saved values no longer fit, and were not taken.
        self.outdated: list[str] = []
        self._cache: OptionCache = {} if cache is None else cache
        self._located: dict[tuple[object, ...], Options] = {}
        self._being_located: set[OptionSource | PathControl] = set()
        self._folders: dict[tuple[str, str], Path] = {}

    def copy(self, setup: Setup | None = None) -> "TaskValues":
        return TaskValues(self.task, setup or self.setup, self.typed, self._cache)

    def text(self, control: Control) -> str:
        typed = self.typed.get(control.id)
        return control.initial(self) if typed is None else typed

    def is_default(self, control: Control) -> bool:
        typed = self.typed.get(control.id)
        return typed is None or control.meaning(typed, self) == control.meaning(control.initial(self), self)

    def changed(self) -> dict[str, str]:
        """The values that differ from their defaults, by title."""
        return {c.title: self.text(c) for c in self.task.controls.values() if not self.is_default(c)}

    def by_title(self) -> dict[str, str]:
        return {control.title: self.text(control) for control in self.task.controls.values()}

    def parsed(self) -> dict[str, Any]:
        return {key: control.parse(self.text(control), self) for key, control in self.task.controls.items()}

    def fault(self, control: Control, text: str | None = None) -> str:
        text = self.text(control) if text is None else text
        fault = control.fault(text, self)
        if not fault and self.task.language == "gams":
            fault = gams_value_fault(control, text)
        return fault and f'"{control.title}": {fault}'

    def faults(self) -> list[str]:
        """What keeps the task from starting. A control that is out of use may be empty."""
        # GGIG uses its defaults unchecked.
        controls = (c for c in self.task.controls.values() if c.id in self.typed or not c.ggig_rules)
        in_use = (c for c in controls if self.text(c) or (self.is_shown(c) and self.holds(c.enable_if)))
        return [fault for control in in_use if (fault := self.fault(control))]

    def holds(self, condition: Condition) -> bool:
        return condition is ALWAYS or condition.holds(self._selected)

    def is_shown(self, control: Control) -> bool:
        return self.holds(control.show_if) and self.holds(self.task.tab_of[control.id].show_if)

    def _selected(self, control_id: str) -> frozenset[str] | None:
        control = self.task.controls.get(control_id)
        return control.selected(self.text(control), self) if control else None

    def options(self, source: OptionSource) -> Options:
        if not source.location:
            return source.items
        # Finding the place is the slow part, and few values can move it.
        key = source, *(self.typed.get(control_id) for control_id in self.task.steering_ids)
        if key not in self._located:
            self._located[key] = self._read_options(source)
        return self._located[key]

    def _read_options(self, source: OptionSource) -> Options:
        if source in self._being_located:  # Its place depends on its own value.
            return source.items
        self._being_located.add(source)
        try:
            location = next(self._paths(source.location), None)
        finally:
            self._being_located.discard(source)
        if (source, location) not in self._cache:
            self._cache[source, location] = source.read(location)
        return self._cache[source, location]

    def forget_options(self) -> None:
        self._cache, self._folders, self._located = {}, {}, {}

    def folder(self, name: str) -> Path | None:
        """One of the folders that templates name, after the task's overrides."""
        for own_name, own in self.setup.own_folders:
            if own_name == name:
                return own
        control = self.task.overriding_controls.get(name)
        if control and self.text(control).strip():
            # GAMS resolves such a path itself, from the model's folder.
            base = self.setup.model if control.ggig_rules else self.setup.workspace
            return self._found(str(base), self.text(control))
        attribute = name.removesuffix("_in").removesuffix("_out")
        folder: Path | None = getattr(self.setup, attribute)
        return folder

    def program_folder(self, kind: str) -> Path:
        """The folder "results" or "restart" in an include file. Without an override, it is a draw's own."""
        ordinary: Path = getattr(self.setup, kind)
        if f"{kind}_out" in self.task.overriding_controls:
            return ordinary
        return dict(self.setup.own_folders).get(f"{kind}_out", ordinary)

    def _found(self, base: str, typed: str) -> Path:
        if (base, typed) not in self._folders:
            self._folders[base, typed] = find_path(Path(base), typed)
        return self._folders[base, typed]

    def base_of(self, control: PathControl) -> Path:
        if control in self._being_located:
            return self.setup.workspace
        self._being_located.add(control)
        try:
            return Path(next(self._paths(control.base), self.setup.workspace))
        finally:
            self._being_located.discard(control)

    def paths(self, template: str) -> list[str]:
        """What a template stands for: one path for each selected item, and none without its folder."""
        return list(self._paths(template, MAX_PATHS))

    def _paths(self, template: str, limit: float = math.inf) -> Iterator[str]:
        pieces = [
            [part] if isinstance(part, str) else [part.shaped(text) for text in self._fill(part, place == 0)]
            for place, part in enumerate(template_parts(template))
        ]
        if math.prod(map(len, pieces)) > limit:
            cause = f'"{template}" of "{self.task.name}" stands for more files than the limit of {limit:,}.'
            raise InputError(f"{cause} Select fewer items.")
        return (os.fspath(joined(self.setup.workspace, "".join(path))) for path in product(*pieces))

    def _fill(self, placeholder: Placeholder, begins_path: bool) -> list[str]:
        if placeholder.name in FOLDER_NAMES:
            folder = self.folder(placeholder.name)
            return [str(folder)] if folder else []
        control = self.task.controls.get(placeholder.name)
        if control is None:
            return []
        text = self.text(control)
        if isinstance(control, Selection):
            return control.codes(text, self)
        if isinstance(control, PathControl) and begins_path:
            return [str(joined(self.base_of(control), text))]
        if isinstance(control, Number) and not control.fault(text, self):
            return [number_text(float(text))]
        return [text]


def typed_items(control: MultiChoice, values: TaskValues) -> list[str]:
    """The selected items as GGIG hands them on: as typed, and with their texts where `all` was typed."""
    text = values.text(control)
    options = values.options(control.options)
    if control.id in values.typed and text.strip().lower() == "all" and not options.find("all"):
        return [str(option) for option in options]
    return list(control.items(text, values))
