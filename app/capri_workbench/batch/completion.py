"""What can be typed at a place in a batch file."""

import re

from capri_workbench.batch.keywords import ASSIGNMENT_KEYWORDS, BLOCK_KEYWORDS, EXECUTE_MODES
from capri_workbench.definition.controls import Flag, MultiChoice, Selection
from capri_workbench.definition.model import Task
from capri_workbench.names import name_key
from capri_workbench.settings.values import TaskValues
from capri_workbench.settings.workspace import Workspace

_TASK_LINE = re.compile(r"^[ \t]*task[ \t]*=(.*)", re.I | re.M)
_MACRO_NAME = re.compile(r"^[ \t]*(?:(?:macro|default)[ \t]*=|for[ \t])[ \t]*([^\s=]+)", re.I | re.M)


def completions(workspace: Workspace, before_cursor: str) -> tuple[str, list[str]]:
    """The unfinished word at the cursor, and the texts that could replace it."""
    line = before_cursor.rpartition("\n")[2]
    if line.lstrip().startswith("*"):
        return "", []
    if line.count("%") % 2:
        typed, known = line.rpartition("%")[2], [f"{name}%" for name in _MACRO_NAME.findall(before_cursor)]
    else:
        typed, known = _outside_macro(workspace, _TASK_LINE.findall(before_cursor), line)
    typed = typed.lstrip()
    found = [text for text in dict.fromkeys(known) if name_key(typed) in name_key(text)]
    return typed, sorted(found, key=lambda text: not name_key(text).startswith(name_key(typed)))


def _outside_macro(workspace: Workspace, task_names: list[str], line: str) -> tuple[str, list[str]]:
    definition = workspace.definition
    task = definition.task(task_names[-1]) if task_names else None
    tasks: tuple[Task, ...] = (task,) if task else definition.tasks if task_names else ()
    title, equals, value = line.partition("=")
    if not equals:
        titles = [control.title for each in tasks for control in each.controls.values()]
        return title, [f"{name} = " for name in (*titles, *ASSIGNMENT_KEYWORDS)] + list(BLOCK_KEYWORDS)
    if name_key(title) == "task":
        return value, [each.name for each in definition.tasks]
    if name_key(title) == "execute":
        return value, list(EXECUTE_MODES)
    for each in tasks:
        control = each.control(title)
        if isinstance(control, Flag):
            return value, ["ON", "OFF"]
        if isinstance(control, Selection):
            codes = TaskValues(each, workspace.setup()).options(control.options).codes
            return value.rpartition(",")[2], codes + ["all"] * isinstance(control, MultiChoice)
    return value, []
