"""A workspace: the folder of an ini file, with the definition that it names."""

import getpass
import os
from collections.abc import Mapping
from pathlib import Path

from capri_workbench.definition.controls import Control
from capri_workbench.definition.document import is_true
from capri_workbench.definition.loading import (
    find_definition,
    load_definition,
    with_native_tests,
    with_studies,
)
from capri_workbench.definition.model import Task
from capri_workbench.errors import InputError
from capri_workbench.files import find_path, match_case
from capri_workbench.settings.ggig_installation import ggig_definitions
from capri_workbench.settings.properties import read_properties, update_properties
from capri_workbench.settings.setup import (
    MAX_PROCESSORS,
    MEMORY_LIMIT_KEY,
    IncludeStyle,
    Setup,
    find_program,
    processor_count,
    read_memory,
    read_processors,
)
from capri_workbench.settings.values import TaskValues
from capri_workbench.shipped import MODELS, shipped

INI_NAME = "caprinew.ini"
NATIVE_TESTS_KEY = "workbench.nativetests"
GENERAL_DEFAULTS = {
    "definition": "capri",
    "modeldir": ".",
    "resdir": "output/results",
    "restartdir": "output/restart",
    "scratchdir": "output/temp",
    "batchoutputdir": "output/batch",
}


class Workspace:
    def __init__(self, ini: Path, definition: Path | None = None) -> None:
        self.ini = match_case(Path(os.path.abspath(ini)))
        self.folder = self.ini.parent
        self._settings = read_properties(self.ini) if self.ini.exists() or not definition else {}
        self.names_its_definition = definition is None
        if definition is None:
            named = self._settings.get("definition")
            definition = find_definition(named.value if named and named.value else "capri", self.folder)
            # A GGIG ini names no definition, but lies beside it.
            if not named and len(beside := ggig_definitions(self.folder)) == 1:
                definition = beside[0]
            if named and not os.path.isfile(definition):
                message = f'the definition "{named.value}" does not exist. Correct the key `definition`.'
                raise InputError(message, self.ini, named.line)
        level = (
            _general_value("usertype", self._settings["usertype"].value)
            if "usertype" in self._settings
            else ""
        )
        self.definition = load_definition(match_case(Path(os.path.abspath(definition))), level)
        if is_true(self.get(NATIVE_TESTS_KEY)):
            self.definition = with_native_tests(self.definition)
        self.definition = with_studies(self.definition)
        self.processors = self._processors()

    @property
    def has_bundled_model(self) -> bool:
        return self.definition.path.is_relative_to(shipped("resources"))

    @property
    def bundled_model(self) -> str:
        """Its name, or the empty text for a user's own model."""
        name = self.definition.path.stem
        return name if self.has_bundled_model and name in MODELS else ""

    def reopened(self, keep_definition: bool = True) -> "Workspace":
        """The workspace as the disk has it now."""
        is_given = keep_definition and not self.names_its_definition
        return Workspace(self.ini, self.definition.path if is_given else None)

    def get(self, key: str) -> str:
        """A general setting: from the ini, else from the definition, else our default."""
        if key in self._settings and (self._settings[key].value.strip() or key not in GENERAL_DEFAULTS):
            return _general_value(key, self._settings[key].value)
        return self.definition.defaults.get(key) or GENERAL_DEFAULTS.get(key, "")

    def save(self, changes: Mapping[str, str | None]) -> None:
        """Write the keys whose values differ from those read. None removes a key."""
        known = {key: setting.value for key, setting in self._settings.items()}
        if news := {key: value for key, value in changes.items() if known.get(key) != value}:
            update_properties(self.ini, news)
            self._settings = read_properties(self.ini)

    def _processors(self) -> int:
        text = self.get("numberofprocessors")
        count = read_processors(text) if text not in ("", "0") else processor_count()
        if count is None:
            setting = self._settings.get("numberofprocessors")
            message = f'numberofprocessors is "{text}". Give a whole number from 1 to {MAX_PROCESSORS}.'
            raise InputError(message, *((self.ini, setting.line) if setting else (self.definition.path,)))
        return count

    def setup(self) -> Setup:
        return Setup(
            workspace=self.folder,
            model=self._folder("modeldir"),
            results=self._folder("resdir"),
            restart=self._folder("restartdir"),
            scratch=self._folder("scratchdir"),
            reports=self._folder("batchoutputdir"),
            dat=self._folder("datdir") if self.get("datdir") else None,
            gams=self._program("gamsexe"),
            rscript=self._program("rexe"),
            python=self._program("pythonexe"),
            includes=self._folder("incgendir") if self.get("incgendir") else None,
            definition=self.definition.path,
            style=self._include_style(),
            gams_options=self.get("gamsoptions"),
            user=self.get("username") or _login_name(),
            memory_limit=self._memory_limit(),
        )

    def _memory_limit(self) -> int | None:
        text = self.get(MEMORY_LIMIT_KEY)
        if text and read_memory(text) is None:
            setting = self._settings.get(MEMORY_LIMIT_KEY)
            message = f'{MEMORY_LIMIT_KEY} is "{text}". Give an amount with its unit, such as 16 GB.'
            raise InputError(message, self.ini, setting.line if setting else 0)
        return read_memory(text)

    def _include_style(self) -> IncludeStyle:
        names = [name.strip().lower() for name in (self.get("defaultdirs") or "res,dat,restart").split(",")]
        return IncludeStyle(
            on_off=is_true(self.get("useonoff")),
            keeps_hidden=is_true(self.get("inactivesettingstoincludefile")),
            system_options=self.get("gamsoptionssys"),
            folders=tuple(
                (name, None if name in ("res", "dat", "restart") else self._folder(f"{name}dir"))
                for name in names
                if name.isidentifier() and name not in ("model", "scratch", "scr")
            ),
            processors=self.processors if self.get("numberofprocessors") else 1,
            speed=self.get("procspeedrelative") or "100",
            troll=self.get("trollexe"),
            all_titles=self.definition.all_titles,
        )

    def _folder(self, key: str) -> Path:
        return find_path(self.folder, self.get(key))

    def _program(self, key: str) -> Path | None:
        return find_program(self.folder, self.get(key)) if self.get(key) else None

    def saved_values(self, task: Task) -> TaskValues:
        """The task as the window last left it. A value that no longer fits shows as a fault."""
        typed = {}
        for control in task.controls.values():
            saved = self._settings.get(value_key(task, control)) or self._settings.get(control.title.lower())
            if saved:
                typed[control.id] = saved.value
        values = TaskValues(task, self.setup(), typed)
        for key, text in typed.items():
            control = task.controls[key]
            values.typed[key] = control.tidied(text, values)
            # Quotes may be part of a text, but not of a number or a choice.
            if '"' in text and values.fault(control):
                values.typed[key] = control.tidied(_without_quotes(text), values)
        # A GGIG ini outlives many changes of its definition, and GGIG goes on with the defaults.
        for control in [task.controls[key] for key in typed if task.controls[key].ggig_rules]:
            if values.fault(control):
                del values.typed[control.id]
                values.outdated.append(control.caption)
        return values

    def value_changes(self, values: TaskValues) -> dict[str, str | None]:
        """What to save, so that `saved_values` gives these values again."""
        changes: dict[str, str | None] = {}
        saved = self.saved_values(values.task).typed
        for control in values.task.controls.values():
            typed = values.typed.get(control.id)
            if typed != saved.get(control.id):
                hides_shared_value = typed is None and control.title.lower() in self._settings
                changes[value_key(values.task, control)] = (
                    values.text(control) if hides_shared_value else typed
                )
        return changes


def value_key(task: Task, control: Control) -> str:
    return f"{task.name}.{control.title}".lower()


def _general_value(key: str, text: str) -> str:
    """Without the quotes that "Copy as path" or habit put around it. GAMS's options keep theirs."""
    return text.strip() if key.startswith("gamsoptions") else _without_quotes(text)


def _without_quotes(text: str) -> str:
    text = text.strip()
    return text[1:-1] if text.count('"') == 2 and text[0] == text[-1] == '"' else text


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return ""
