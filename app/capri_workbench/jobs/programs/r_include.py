"""The file of settings that an R script sources."""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from capri_workbench.definition.controls import ChoicePerRow, Control, MultiChoice, Number, read_number
from capri_workbench.definition.java_numbers import java_double
from capri_workbench.definition.options import parse_option
from capri_workbench.definition.table import Table
from capri_workbench.jobs.plan import Job
from capri_workbench.jobs.programs.gams_settings import table_numbers
from capri_workbench.jobs.programs.written import single_text, variable_of, written_controls
from capri_workbench.settings.values import TaskValues, typed_items


def _text(text: str) -> str:
    """Escapes keep it text, and keep the file readable in any locale."""
    escaped = json.dumps(text, ensure_ascii=False)
    return re.sub(r"[^\x00-\x7f]", lambda match: f"\\U{{{ord(match[0]):x}}}", escaped)


def _texts(texts: Iterable[str]) -> str:
    return "c(" + ",".join(map(_text, texts)) + ")"


def r_include(job: Job, gams: Path, scratch: Path) -> str:
    setup = job.values.setup
    results = job.values.program_folder("results")
    folders = {"curdir": setup.model, "resdir": results, "datdir": setup.dat, "scrdir": scratch}
    lines = [
        "# Written by CAPRI Workbench for one job. The next job replaces it.",
        f"gamsPath <- {_text(gams.parent.as_posix())}",
        f"Task <- {_text(job.task.name)}",
        f"workStep <- {_text(job.task.workstep)}",
        *(f"{name} <- {_text(folder.as_posix())}" for name, folder in folders.items() if folder),
    ]
    for control in written_controls(job.values):
        lines += _setting_lines(control, job.values)
    return "\n".join(lines) + "\n"


def _setting_lines(control: Control, values: TaskValues) -> Iterator[str]:
    name, text = variable_of(control), values.text(control)
    name = name if name[0].isalpha() else f"`{name}`"
    if isinstance(control, Table):
        yield from _table(control, name, values)
    elif isinstance(control, MultiChoice):
        codes = (parse_option(item).code for item in typed_items(control, values))
        items = (_text(code) if read_number(code) is None else code for code in codes)
        yield f"{name} <- list({','.join(items)})"
    elif isinstance(control, ChoicePerRow):
        chosen = control.parse(text, values)
        yield f"{name} <- setNames({_texts(chosen.values())}, {_texts(chosen)})"
    elif isinstance(control, Number):
        yield f"{name} <- c({text})"
    else:
        yield f"{name} <- {_texts([single_text(control, values)])}"


def _table(control: Table, name: str, values: TaskValues) -> Iterator[str]:
    grid = control.grid(values)
    numbers = table_numbers(control, values.text(control), values).values()
    yield f"cnames <- {_texts(column.code for column in grid.columns)}"
    yield f"rnames <- {_texts(row.code for row in grid.rows)}"
    yield f"cells <- c({','.join(map(java_double, numbers))})"
    if grid.layers[0].code:
        shape = f"c({len(grid.rows)},{len(grid.columns)},{len(grid.layers)})"
        layers = _texts(layer.code for layer in grid.layers)
        yield f"{name} <- array(cells, {shape}, list(rnames,cnames,{layers}))"
    else:
        # GGIG fills by row although the cells run by column. Scripts written for it rely on that.
        by_row = "TRUE" if control.ggig_rules else "FALSE"
        shape = f"nrow={len(grid.rows)}, ncol={len(grid.columns)}, byrow={by_row}"
        yield f"{name} <- matrix(cells,{shape}, dimnames=list(rnames,cnames))"
