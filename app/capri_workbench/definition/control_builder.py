"""Builds one control from its declaration."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any

from capri_workbench.definition import controls
from capri_workbench.definition.conditions import Condition, Match, Term
from capri_workbench.definition.controls import Control, number_fault
from capri_workbench.definition.document import is_true, place_of
from capri_workbench.definition.gdx_options import GdxSymbol
from capri_workbench.definition.options import (
    FileNames,
    FolderNames,
    Option,
    Options,
    OptionSource,
    PresentItems,
    expand_option,
    option_key,
)
from capri_workbench.definition.table import Table
from capri_workbench.errors import InputError
from capri_workbench.reading.typed_text import with_decimal_point

KINDS: dict[str, type[Control]] = {
    "flag": controls.Flag,
    "number": controls.Number,
    "text": controls.Text,
    "choice": controls.Choice,
    "multichoice": controls.MultiChoice,
    "file": controls.File,
    "folder": controls.Folder,
    "table": Table,
    "choice_per_row": controls.ChoicePerRow,
    "heading": controls.Heading,
    "tab": controls.TabStart,
}
_KEYS = {kind: {field.name for field in fields(kind)} for kind in KINDS.values()}


def build_control(control_id: str, declaration: Mapping[str, Any], access: str) -> Control:
    kind = KINDS[declaration["type"]]
    arguments: dict[str, Any] = {"id": str(control_id), "title": str(control_id), "access": access}
    for key, value in declaration.items():
        if key in ("type", "levels"):
            continue
        if key not in _KEYS[kind]:
            message = f'a control of type {declaration["type"]} has no use for "{key}". Remove it.'
            raise InputError(message, *place_of(key, control_id))
        try:
            arguments[key] = _READERS.get(key, str)(value)
        except InputError as error:
            raise InputError(error.message, *place_of(value, key, control_id)) from None
    if kind is controls.Number and "default" in arguments:
        arguments["default"] = with_decimal_point(arguments["default"])
    return kind(**arguments)


def build_condition(node: Any) -> Condition:
    alternatives = node if isinstance(node, list) else [node]
    return Condition(
        tuple(tuple(term for entry in terms.items() for term in _terms(*entry)) for terms in alternatives)
    )


def _terms(control_id: str, node: Any) -> list[Term]:
    matches: dict[Match, Any] = node if isinstance(node, dict) else {"any": node}
    return [
        Term(control_id, match, frozenset(map(option_key, wanted if isinstance(wanted, list) else [wanted])))
        for match, wanted in matches.items()
    ]


def _number(text: str) -> float:
    text = with_decimal_point(text)
    if fault := number_fault(text):
        raise InputError(fault)
    return float(text)


def _options(items: list[Any]) -> Options:
    options: list[Option] = []
    for item in items:
        if isinstance(item, str):
            options += expand_option(item)
        else:
            aliases = tuple(map(str, item.get("aliases", ())))
            options.append(Option(str(item["code"]), str(item.get("text", "")), aliases))
    return Options(options)


def _source(node: Any) -> OptionSource:
    if isinstance(node, list):
        return OptionSource(_options(node))
    items = _options(node.get("items", []))
    if "files" in node:
        return FileNames(items, node["files"], is_true(node.get("subfolders", "")))
    if "gdx" in node:
        return GdxSymbol(items, node["gdx"], str(node.get("symbol", "")))
    if "folders" in node:
        return FolderNames(items, node["folders"])
    if "present_in" in node:
        return PresentItems(items, node["present_in"], tuple(node.get("otherwise", items.codes)))
    return OptionSource(items)


_READERS: dict[str, Callable[[Any], Any]] = {
    "default": lambda node: ",".join(node) if isinstance(node, list) else str(node),
    "help": lambda text: text.strip(),
    "required": is_true,
    "integer": is_true,
    "test": is_true,
    "omit_if_hidden": is_true,
    "ggig_rules": is_true,
    "values": _source,
    "min": _number,
    "max": _number,
    "step": _number,
    "show_if": build_condition,
    "enable_if": build_condition,
    "options": _source,
    "rows": _source,
    "columns": _source,
    "layers": _source,
}
