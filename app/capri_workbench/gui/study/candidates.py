"""What can vary in a task: numbers, choices, table cells, and the numbers in its YAML inputs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from capri_workbench.definition.controls import Choice, Control, Flag, Number, read_number
from capri_workbench.definition.table import Table
from capri_workbench.errors import InputError
from capri_workbench.files import match_case
from capri_workbench.reading.typed_text import with_decimal_point
from capri_workbench.reading.yaml_node import Node
from capri_workbench.reading.yaml_parser import read_yaml
from capri_workbench.settings.values import TaskValues


@dataclass(frozen=True)
class Candidate:
    """`texts` and `choices` begin its factor, and `name` has the words for the factor's name."""

    title: str
    now: str
    where: str
    name: str
    texts: Mapping[str, str]
    choices: tuple[str, ...] = ()
    help: str = ""

    @cached_property
    def words(self) -> str:
        return " ".join((self.title, self.where, self.help, *self.texts.values())).lower()


class Offer(NamedTuple):
    candidates: list[Candidate]
    faults: list[str]


def candidates_of(values: TaskValues) -> Offer:
    task, offer = values.task, Offer([], [])
    for name, rule in task.reads.items():
        paths = values.paths(rule.template) if values.holds(rule.condition) else []
        if len(paths) != 1:
            continue
        path = match_case(Path(paths[0]))
        if path.suffix.lower() in (".yaml", ".yml") and (path.exists() or not rule.optional):
            try:
                offer.candidates.extend(_entries(name, read_yaml(path), (), ""))
            except InputError as error:
                offer.faults.append(str(error))
        elif path.suffix.lower() in (".csv", ".xlsx") and path.exists():
            texts = {"file": name, "row": "", "column": ""} | _fixed_at("")
            offer.candidates.append(Candidate(f"A cell of the data table {name}", "", path.name, name, texts))
    for control in sorted(task.controls.values(), key=lambda control: not values.is_shown(control)):
        if control.access == task.tab_of[control.id].access == "show":
            offer.candidates.extend(_of_control(control, values))
    return offer


def _fixed_at(text: str) -> dict[str, str]:
    """Only the modeller knows a plausible range."""
    return {"distribution": "uniform", "min": text, "max": text}


def _of_control(control: Control, values: TaskValues) -> Iterator[Candidate]:
    where = values.task.tab_of[control.id].title + ("" if values.is_shown(control) else " (not in use now)")
    title, target = control.caption, {"setting": control.title}
    if isinstance(control, Number):
        now = values.text(control)
        texts = target | _fixed_at(now) | {"whole": "true" if control.integer else ""}
        yield Candidate(title, now, where, title, texts, help=control.help)
    elif isinstance(control, Choice | Flag):
        codes = values.options(control.options).codes if isinstance(control, Choice) else ("false", "true")
        texts = target | {"distribution": "choice"}
        yield Candidate(title, values.text(control), where, title, texts, tuple(codes), control.help)
    elif isinstance(control, Table):
        for cell, now in control.grid(values).read(values.text(control)).items():
            row = f"{cell.row}, {cell.layer}" if cell.layer else cell.row
            texts = target | {"row": row, "column": cell.column} | _fixed_at(now)
            name = f"{row} {cell.column}"
            yield Candidate(f"{title}: {row}, {cell.column}", now, where, name, texts, help=control.help)


def _is_number(node: Node) -> bool:
    return isinstance(node.content, str) and read_number(with_decimal_point(node.content)) is not None


def _entries(file: str, node: Node, keys: tuple[str, ...], about: str) -> Iterator[Candidate]:
    """`about` has the words beside a number in a list's entry, which say more than its place does."""
    if node.is_list:
        for number, item in enumerate(node.entries(), 1):
            beside = (value for _, value in item.pairs()) if item.is_mapping else ()
            words = [each.text() for each in beside if isinstance(each.content, str) and not _is_number(each)]
            yield from _entries(file, item, (*keys, str(number)), " ".join(words) or about)
    elif node.is_mapping:
        for key, value in node.pairs():
            yield from _entries(file, value, (*keys, key.text()), about)
    elif _is_number(node) and keys not in ((), ("version",)):
        entry, now = ".".join(keys), node.text()
        name = f"{about.rpartition(' ')[2]} {keys[-1]}" if about else " ".join(keys[-2:])
        title = f"{entry} ({about})" if about else entry
        yield Candidate(title, now, node.path.name, name, {"file": file, "value": entry} | _fixed_at(now))
