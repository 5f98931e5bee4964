"""An input file, read once, of which each draw gets a copy with its own values."""

import csv
import io
from collections.abc import Mapping
from pathlib import Path

import yaml

from capri_workbench.errors import InputError
from capri_workbench.files import encoding_of, read_bytes
from capri_workbench.names import did_you_mean
from capri_workbench.reading.choices import chosen, folded
from capri_workbench.reading.headers import find_header
from capri_workbench.reading.sheets import read_sheets, refuse_newer_workbook, split_cells
from capri_workbench.reading.table import Table
from capri_workbench.reading.yaml_node import Node
from capri_workbench.reading.yaml_parser import read_yaml
from capri_workbench.sensitivity.study import Target

# In YAML, the position at each level. In a table, the line and the column.
Place = tuple[int, ...]


class NotThereError(InputError):
    """The file can be read, but lacks the entry or cell."""


def labels_of(row: str) -> list[str]:
    return [folded(label) for label in row.split(",")]


class YamlInput:
    def __init__(self, path: Path) -> None:
        self.path, self.copy_name, self._root = path, path.name, read_yaml(path)

    def find(self, target: Target) -> Place:
        node, place = self._root, []
        for part in target.value.split("."):
            keys = [key.text() for key in node.content] if isinstance(node.content, dict) else []
            children = _children(node)
            if key := chosen(part, keys):
                position = keys.index(key)
            elif node.is_list and part.isdecimal() and 1 <= int(part) <= len(children):
                position = int(part) - 1
            elif part == "1" and not node.is_list:  # A single entry needs no list around it.
                continue
            else:
                advice = did_you_mean(part, keys) or " Add it to that file."
                advice = f" The list's entries count from 1 to {len(children)}." if node.is_list else advice
                raise NotThereError(f'{self.path.name} has no "{part}" of "{target.value}".{advice}')
            node = children[position]
            place.append(position)
        if not isinstance(node.content, str):
            raise InputError(f'"{target.value}" in {self.path.name} is no single value. Name one within it.')
        return tuple(place)

    def content(self, changes: Mapping[Place, str]) -> bytes:
        text: str = yaml.serialize(
            _changed(self._root, (), changes), None, Dumper=yaml.BaseDumper, allow_unicode=True
        )
        return text.encode()


def _children(node: Node) -> list[Node]:
    if isinstance(node.content, dict):
        return list(node.content.values())
    return node.content if isinstance(node.content, list) else []


def _changed(node: Node, place: Place, changes: Mapping[Place, str]) -> yaml.Node:
    tag = "tag:yaml.org,2002:"
    if isinstance(node.content, str):
        return yaml.ScalarNode(f"{tag}str", changes.get(place, node.content))
    children = [_changed(child, (*place, at), changes) for at, child in enumerate(_children(node))]
    if isinstance(node.content, list):
        return yaml.SequenceNode(f"{tag}seq", children)
    keys = (yaml.ScalarNode(f"{tag}str", key.text()) for key in node.content)
    return yaml.MappingNode(f"{tag}map", list(zip(keys, children, strict=True)))


class TableInput(Table):
    """The copy keeps the separator, the decimal mark and the encoding. That of a workbook is a CSV file."""

    def __init__(self, path: Path, column: str) -> None:
        refuse_newer_workbook(path)
        super().__init__(find_header(read_sheets(path), path, [column], {}, ""), (), {})
        self.copy_name = path.name if self._sheet.is_text else f"{path.stem}.csv"
        self._encoding = encoding_of(read_bytes(path)) if self._sheet.is_text else "utf-8"

    def find(self, target: Target) -> Place:
        """A row is named by its first cells, with commas between them."""
        labels, whole = labels_of(target.row), folded(target.row)
        lines = [
            row.line
            for row in self.rows()
            if list(map(folded, row.cells[: len(labels)])) == labels or folded(row.cells[0]) == whole
        ]
        if not lines:
            raise NotThereError(f'no row of {self.path.name} begins with "{target.row}". Check the labels.')
        if len(lines) > 1:
            raise InputError(
                f'{len(lines):,} rows of {self.path.name} begin with "{target.row}". '
                "Add the labels of the next columns, with commas between them."
            )
        return lines[0], self._place(target.column)

    def content(self, changes: Mapping[Place, str]) -> bytes:
        lines = list(self._sheet.lines)
        for (line, column), text in changes.items():
            cells = split_cells(lines[line - 1], self._separator)
            is_number = text.lstrip("-").replace(".", "", 1).replace("e-", "").replace("e+", "").isdecimal()
            cells[column] = text.replace(".", self._marks.decimal or ".") if is_number else text
            written = io.StringIO()
            csv.writer(written, delimiter=self._separator, lineterminator="").writerow(cells)
            lines[line - 1] = written.getvalue()
        return "\n".join(lines).encode(self._encoding, "replace")
