"""Warnings where we do what GGIG does, and that can give a result which nobody intended."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from capri_workbench.definition.controls import Choice, Control, Flag, MultiChoice, Selection, read_number
from capri_workbench.definition.gams_text import gams_value_fault
from capri_workbench.definition.java_numbers import as_java_float
from capri_workbench.definition.options import option_key, parse_option
from capri_workbench.definition.table import Table
from capri_workbench.jobs.plan import fan_out_items
from capri_workbench.jobs.programs.written import is_written, single_text, variable_of
from capri_workbench.settings.values import TaskValues

_MAX_SOURCE_FILES = 5000
_FLAG_TEST = re.compile(rb"""%(\w+)%["']?\s*==\s*["']?(true|false|on|off)\b""")


def traps(values: TaskValues) -> Iterator[str]:
    """Those of one GAMS or R job, as it is set."""
    for control in values.task.controls.values():
        if not is_written(control, values):
            if not values.is_default(control):
                yield f'"{control.title}" is set, but hidden by a condition, so the model never gets it.'
        elif control.ggig_rules and (trap := _trap(control, values)):
            yield f'"{control.title}": {trap}'
    if values.task.language == "gams" and any('"' in item for item in fan_out_items(values)):
        yield "as in GGIG, the set allInstances gets each item with its text as one label. List bare codes."


def _trap(control: Control, values: TaskValues) -> str:
    if values.task.language == "gams" and (fault := gams_value_fault(control, values.text(control))):
        return f"the job will fail, as {fault}"
    if isinstance(control, Table):
        return _table_trap(control, values)
    if isinstance(control, Flag):
        return _flag_trap(control, values)
    if not isinstance(control, Selection) or not values.is_shown(control):
        return ""
    if fault := values.options(control.options).fault:
        return f"its options could not be read: {fault}"
    if control.id in values.typed:
        return control.options.location and control.fault(values.text(control), values)
    is_replaced = option_key(parse_option(control.default).code) not in ("", option_key(values.text(control)))
    if isinstance(control, Choice) and is_replaced:
        return (
            f'its default "{control.default}" is not among its options, so "{values.text(control)}" is used.'
        )
    if (
        isinstance(control, MultiChoice)
        and control.default
        and (fault := control.fault(control.default, values))
    ):
        return f"its default is passed on although {fault}"
    return ""


def _table_trap(control: Table, values: TaskValues) -> str:
    for source in control.sources():
        if fault := values.options(source).fault:
            return f"the table is empty, as its source could not be read: {fault}"
    if misfit := control.misfit(values.text(control), values):
        return f"{misfit} As in GGIG, they fill the cells in turn, and may land in the wrong ones."
    grid = control.grid(values)
    numbers = (read_number(text) or 0.0 for text in grid.values_in(values.typed.get(control.id, "")))
    if rounded := next((n for n in numbers if not math.isclose(n, as_java_float(n), rel_tol=1e-9)), None):
        return f"as in GGIG, a cell keeps about seven digits, so {rounded} becomes {as_java_float(rounded)}."
    if values.task.language == "r" and min(len(grid.rows), len(grid.columns)) > 1 and not grid.layers[0].code:
        return "as in GGIG, R fills the matrix by row from values that run by column, which mixes them up."
    return ""


def _flag_trap(control: Flag, values: TaskValues) -> str:
    if control.id not in values.typed or values.task.language != "gams":
        return ""
    written = single_text(control, values)
    is_on_off = written.lower() in ("on", "off")
    if is_on_off == values.setup.style.on_off:
        return ""
    tested = _flag_tests(values.setup.model).get(variable_of(control).lower(), set())
    if tested and not tested & {"on", "off"}:
        return f"{written} reaches GAMS as typed, but the model tests for true or false. Write one of those."
    return ""


@lru_cache(maxsize=4)
def _flag_tests(model: Path) -> dict[str, set[str]]:
    """The words with which the model's sources compare each global."""
    tests: dict[str, set[str]] = {}
    for _, path in zip(range(_MAX_SOURCE_FILES), model.rglob("*.gms"), strict=False):
        try:
            with open(path, "rb") as source:
                found = _FLAG_TEST.findall(source.read(2**20).lower())
        except OSError:
            continue
        for name, word in found:
            tests.setdefault(name.decode(), set()).add(word.decode())
    return tests
