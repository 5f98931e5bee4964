"""Reads YAML into a document: every scalar as text, with its line, checked against the schema."""

import json
from collections.abc import Iterator
from functools import cache, reduce
from operator import getitem
from pathlib import Path
from typing import Any

from capri_workbench.definition.document import (
    FORMAT_VERSION,
    PlacedMapping,
    place_of,
    placed_mapping,
    placed_text,
)
from capri_workbench.errors import Diagnostic, InputError, raise_all
from capri_workbench.files import read_text
from capri_workbench.names import did_you_mean, shortened
from capri_workbench.reading import yaml_parser
from capri_workbench.reading.choices import chosen
from capri_workbench.reading.yaml_node import Node
from capri_workbench.shipped import shipped

_KINDS = {"object": "a mapping of keys to values", "array": "a list", "string": "a single value"}


def read_yaml(path: Path) -> PlacedMapping:
    document = _placed(yaml_parser.read_yaml(path), _schema(), str(path))
    if not isinstance(document, PlacedMapping):
        raise InputError("this is no definition. It must be a mapping that begins with `version: 1`.", path)
    if document.get("version") != str(FORMAT_VERSION):
        raise InputError(
            f"this program reads definitions with `version: {FORMAT_VERSION}`. Add that line or, if the file "
            "has a higher version, update the program.",
            *place_of(document.get("version"), document),
        )
    return document


def _placed(node: Node, schema: dict[str, Any], file: str) -> Any:
    """The schema's own keys and words may be typed in any letter case, and come out as it spells them."""
    if "$ref" in schema:
        return _placed(node, _referred(schema["$ref"]), file)
    if isinstance(node.content, str):
        words = [word for word in schema.get("enum", ()) if isinstance(word, str)]
        return placed_text((words and chosen(node.content, words)) or node.content, (file, node.line))
    if isinstance(node.content, list):
        return [_placed(item, schema.get("items", {}), file) for item in node.content]
    known, others = schema.get("properties", {}), schema.get("additionalProperties") or {}
    mapping = placed_mapping({}, (file, node.line))
    for key, value in node.content.items():
        name = (known and chosen(str(key.content), known)) or str(key.content)
        if name in mapping:
            raise key.error(f'the key "{name}" occurs twice. Remove one.')
        mapping[placed_text(name, (file, key.line))] = _placed(value, known.get(name, others), file)
    return mapping


@cache
def _schema() -> Any:
    return json.loads(read_text(shipped("resources/definition.schema.json")))


@cache
def _referred(pointer: str) -> Any:
    return reduce(getitem, pointer.split("/")[1:], _schema())


@cache
def _validator() -> Any:
    import jsonschema

    return jsonschema.Draft7Validator(_schema())


def check_schema(document: PlacedMapping) -> None:
    faults = {fault for error in _validator().iter_errors(document) for fault in _worded(error, document)}
    raise_all(sorted(faults))


def _worded(error: Any, document: PlacedMapping) -> Iterator[Diagnostic]:
    nodes: list[Any] = [document]
    name = "the definition"
    for step in error.absolute_path:
        parent = nodes[0]
        if isinstance(step, str):
            name = f'"{step}"'
            nodes.insert(0, next(key for key in parent if key == step))
        nodes.insert(0, parent[step])
    place = place_of(*nodes)
    if error.validator == "additionalProperties":
        known = error.schema.get("properties", {})
        for key in (key for key in error.instance if key not in known):
            yield Diagnostic(*place_of(key), "error", f'{name} has no key "{key}".{did_you_mean(key, known)}')
    elif error.validator == "enum":
        allowed = [value for value in error.validator_value if isinstance(value, str)]
        advice = did_you_mean(str(error.instance), allowed) or f" Use one of {', '.join(allowed)}."
        yield Diagnostic(*place, "error", f'{name} cannot be "{shortened(str(error.instance))}".{advice}')
    elif error.validator == "type":
        types = [error.validator_value] if isinstance(error.validator_value, str) else error.validator_value
        kinds = " or ".join(_KINDS[kind] for kind in types if kind in _KINDS)
        yield Diagnostic(*place, "error", f"{name} must be {kinds}.")
    else:
        yield Diagnostic(*place, "error", f"in {name}, {shortened(error.message, 200)}.")
