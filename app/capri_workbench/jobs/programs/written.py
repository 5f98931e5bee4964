"""Which controls go into an include file, and under which names."""

import re

from capri_workbench.definition.controls import Choice, Control, Flag
from capri_workbench.definition.options import parse_option
from capri_workbench.settings.values import TaskValues


def is_written(control: Control, values: TaskValues) -> bool:
    if values.setup.style.keeps_hidden:
        return True
    on_shown_tab = values.holds(values.task.tab_of[control.id].show_if)
    return on_shown_tab and (not control.omit_if_hidden or values.holds(control.show_if))


def written_controls(values: TaskValues) -> list[Control]:
    return [control for control in values.task.controls.values() if is_written(control, values)]


def variable_of(control: Control) -> str:
    name = control.variable.split()[-1] if control.variable.strip() else control.title
    return re.sub(r"\W", "_", name, flags=re.ASCII)


def single_text(control: Control, values: TaskValues) -> str:
    """The text of a control that has one value. It stays as typed, since models compare text."""
    text = values.text(control)
    if isinstance(control, Choice):
        code = parse_option(text).code
        return code.replace("\\", "/") if control.options.location else code
    if isinstance(control, Flag) and values.setup.style.on_off:
        return {"true": "ON", "false": "OFF"}.get(text.lower(), text)
    return text
