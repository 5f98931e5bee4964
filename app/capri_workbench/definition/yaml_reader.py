"""Reads YAML into a document: every scalar as text, with its line, checked against the schema."""

import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import yaml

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
from capri_workbench.shipped import shipped

MAX_DEPTH = 20
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_KINDS = {"object": "a mapping of keys to values", "array": "a list", "string": "a single value"}


def read_yaml(path: Path) -> PlacedMapping:
    try:
        events = iter(yaml.parse(read_text(path), Loader=_LOADER))
        first = next((event for event in events if isinstance(event, yaml.NodeEvent)), None)
        document = _node(first, events, str(path), 0) if first else None
        if any(isinstance(event, yaml.NodeEvent) for event in events):
            raise InputError("the file holds several YAML documents. Remove the `---` between them.", path)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 0
        advice = "Indent with spaces, and put quotes around text with : { } [ ] or % in it."
        raise InputError(f"this is not valid YAML: {error.problem}. {advice}", path, line) from None
    except yaml.YAMLError as error:
        raise InputError(f"this is not valid YAML: {str(error).splitlines()[0]}.", path) from None
    if not isinstance(document, PlacedMapping):
        raise InputError("this is no definition. It must be a mapping that begins with `version: 1`.", path)
    if document.get("version") != str(FORMAT_VERSION):
        raise InputError(
            f"this program reads definitions with `version: {FORMAT_VERSION}`. Add that line or, if the file "
            "has a higher version, update the program.",
            *place_of(document.get("version"), document),
        )
    return document


def yaml_fault(text: str) -> str:
    """Why the text is no YAML; empty if it is."""
    try:
        list(yaml.parse(text, Loader=_LOADER))
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or str(error).splitlines()[0]
        return f"{f'Line {mark.line + 1}' if mark else 'The text'} is not valid YAML: {cause}."
    return ""


def _node(event: Any, events: Iterator[Any], file: str, depth: int) -> Any:
    place = (file, event.start_mark.line + 1)
    if depth > MAX_DEPTH:
        raise InputError(f"the file nests deeper than the limit of {MAX_DEPTH} levels.", *place)
    if isinstance(event, yaml.AliasEvent):
        raise InputError("YAML aliases are not supported. Use `groups` or `use`, or quote the text.", *place)
    if isinstance(event, yaml.ScalarEvent):
        return placed_text(event.value, place)
    children = []
    while not isinstance(child := next(events), yaml.CollectionEndEvent):
        children.append(_node(child, events, file, depth + 1))
    if isinstance(event, yaml.SequenceStartEvent):
        return children
    mapping = placed_mapping({}, place)
    for key, value in zip(children[::2], children[1::2], strict=True):
        if not isinstance(key, str):
            raise InputError("a key must be plain text. Put quotes around it.", *place)
        if key in mapping:
            raise InputError(f'the key "{key}" occurs twice. Remove or rename one.', *place_of(key))
        mapping[key] = value
    return mapping


@cache
def _validator() -> Any:
    import jsonschema

    return jsonschema.Draft7Validator(json.loads(read_text(shipped("resources/definition.schema.json"))))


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
