"""The GAMS statements for each kind of control."""

import re
from collections.abc import Iterable, Iterator, Sequence

from capri_workbench.definition.controls import ChoicePerRow, Control, MultiChoice, read_number
from capri_workbench.definition.gams_text import (
    dollar_command,
    global_text,
    is_statement,
    quoted,
    statement_word,
)
from capri_workbench.definition.java_numbers import as_java_float, java_double
from capri_workbench.definition.options import Option, parse_option
from capri_workbench.definition.table import Cell, Table
from capri_workbench.jobs.programs.written import single_text, variable_of
from capri_workbench.settings.values import TaskValues, typed_items

MAX_TEXT_LENGTH = 250


def set_global(name: str, text: str) -> str:
    return f"$SETGLOBAL {name} {global_text(text)}".rstrip()


def description(text: str) -> str:
    """An explanatory text. It only informs, so it may lose its quotes and its end."""
    plain = " ".join(re.sub(r"""['"]""", "", text).split())
    return "'" + plain.encode()[:MAX_TEXT_LENGTH].decode(errors="ignore") + "'"


def declaration(head: str, records: Iterable[str]) -> list[str]:
    body = [f"  {record}" for record in records]
    return [f"{head} /", *body, "/;"] if body else ["$onempty", f"{head} /", "/;", "$offempty"]


def when_declaring(lines: Sequence[str]) -> list[str]:
    """A model that includes the file a second time sets `mode_gui`, and gets only the globals."""
    return ["$iftheni.decl '%mode_gui%'=='readGamsSymbols'", *lines, "$endif.decl"]


def setting_lines(control: Control, values: TaskValues) -> Iterator[str]:
    name = variable_of(control)
    if isinstance(control, Table):
        yield from when_declaring(_table(control, name, values))
    elif isinstance(control, MultiChoice):
        yield from _multi_choice(control, name, values)
    elif isinstance(control, ChoicePerRow):
        chosen = control.parse(values.text(control), values).items()
        pairs = (f"{quoted(row)}.{quoted(option)}" for row, option in chosen)
        yield from when_declaring(declaration(f"SET {name}(*,*) {description(control.title)}", pairs))
    elif control.variable == "$":
        yield dollar_command(control, single_text(control, values))
    else:
        text = single_text(control, values)
        if is_statement(control):
            yield f"option {name} = {statement_word(text)};"
        yield set_global(name, text)
        if control.output == "file":
            yield set_global(f"{name}_underScores", text.replace("/", "_"))
            yield set_global(f"{name}_withoutPath", text.rpartition("/")[2])


def _element(option: Option) -> str:
    return quoted(option.code) + (f" {description(option.text)}" if option.text else "")


def _multi_choice(control: MultiChoice, name: str, values: TaskValues) -> Iterator[str]:
    # GAMS refuses an element that occurs twice.
    options = list({o.code.lower(): o for o in map(parse_option, typed_items(control, values))}.values())
    codes = [option.code for option in options]
    if control.output in ("", "set"):
        yield from when_declaring(
            declaration(f"SET {name}(*) {description(control.title)}", map(_element, options))
        )
    if control.output in ("", "globals", "fstlst"):
        for code in codes:
            yield set_global(name + re.sub(r"""[\s$;'"%]""", "", code), "ON")
        if len(codes) < 2:
            yield set_global(name, "".join(codes))
    if control.output == "fstlst":
        for suffix, part in (("lst2", slice(-2, None)), ("fst2", slice(2)), ("fst4", slice(4))):
            yield set_global(f"{name}_{suffix}", " ".join(code[part] for code in codes))
        if len(codes) > 1:
            yield set_global(f"{name}_lst11", "")


def table_numbers(control: Table, text: str, values: TaskValues) -> dict[Cell, float]:
    kept = as_java_float if control.ggig_rules else float
    return {cell: kept(read_number(value) or 0.0) for cell, value in control.grid(values).read(text).items()}


def cell_labels(cell: Cell) -> tuple[str, ...]:
    return (cell.row, cell.layer, cell.column) if cell.layer else (cell.row, cell.column)


def _table(control: Table, name: str, values: TaskValues) -> list[str]:
    grid, title = control.grid(values), description(control.title)
    lines = []
    for suffix, labels in (("col", grid.columns), ("row", grid.rows), ("dim3", grid.layers)):
        if suffix != "dim3" or labels[0].code:
            lines += declaration(
                f"SET {name}_{suffix}{'' if labels else '(*)'} {title}", map(_element, labels)
            )
    numbers = table_numbers(control, values.text(control), values)
    # One record at least, which tells GAMS the dimension.
    cells = [cell for cell, number in numbers.items() if number] or list(numbers)[:1]
    records = (".".join(map(quoted, cell_labels(cell))) + f" {java_double(numbers[cell])}" for cell in cells)
    return lines + declaration(f"PARAMETER {name}{'' if cells else '(*,*)'} {title}", records)
