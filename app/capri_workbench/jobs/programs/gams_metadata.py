"""The sets in which a GAMS run records its settings."""

import time
from collections.abc import Iterator
from typing import NamedTuple

from capri_workbench.definition.controls import Control
from capri_workbench.definition.java_numbers import java_double
from capri_workbench.definition.table import Table
from capri_workbench.jobs.programs.gams_settings import cell_labels, declaration, description, table_numbers
from capri_workbench.jobs.programs.written import written_controls
from capri_workbench.settings.values import TaskValues

MAX_LABEL_BYTES = 63


class _Item(NamedTuple):
    key: str
    text: str
    is_default: bool = True


def _label(text: str) -> str:
    return (
        "'"
        + text.replace("'", "").replace("\n", " ").encode()[:MAX_LABEL_BYTES].decode(errors="ignore")
        + "'"
    )


def metadata_lines(values: TaskValues) -> list[str]:
    task = values.task
    items = [
        _Item("Workstep", task.workstep),
        _Item("Task", task.name),
        _Item("Date and time", time.strftime("%Y-%m-%d %H:%M:%S")),
        _Item("User", values.setup.user),
        _Item("Gams version", "GAMS.%system.GamsRelease%"),
    ]
    for control in written_controls(values):
        items += [
            item._replace(text=item.text + " [default]" * item.is_default) for item in _items(control, values)
        ]
    # GAMS refuses a label twice, which shortening can bring about.
    distinct = {_label(item.key).lower().rstrip("' "): item for item in items}.values()
    records = {item: f"{_label(task.name)}.{_label(item.key)} {description(item.text)}" for item in distinct}
    titles = {label.lower().rstrip("' "): label for label in map(_label, values.setup.style.all_titles)}
    changed = (record for item, record in records.items() if not item.is_default)
    return [
        *declaration("SET s_nondefaults(*,*) 'Settings that differ from their defaults'", changed),
        *declaration("SET s_META", records.values()),
        *declaration("SET allMetaItems 'Every workstep, task and control'", titles.values()),
    ]


def _items(control: Control, values: TaskValues) -> Iterator[_Item]:
    text = values.text(control)
    if not isinstance(control, Table):
        if text:
            yield _Item(control.title, text, values.is_default(control))
        return
    grid = control.grid(values)
    spelt = {option.code: option.code + option.gap for option in (*grid.rows, *grid.columns, *grid.layers)}
    numbers, defaults = (table_numbers(control, each, values) for each in (text, control.initial(values)))
    for cell in [cell for cell in numbers if numbers[cell] or defaults[cell]] or list(numbers)[:1]:
        key = ".".join([control.title, *(spelt[label] for label in cell_labels(cell))])
        yield _Item(key, java_double(numbers[cell]), numbers[cell] == defaults[cell])
