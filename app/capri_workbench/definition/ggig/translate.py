"""Translates a GGIG definition into a document."""

import re
from pathlib import Path
from typing import Any

from capri_workbench.definition.document import FORMAT_VERSION, placed_mapping, placed_text
from capri_workbench.definition.ggig.xml_reader import Entry, read_entries
from capri_workbench.definition.options import split_items
from capri_workbench.errors import Diagnostic
from capri_workbench.names import name_key

_TYPES = {
    "checkbox": "flag",
    "spinner": "number",
    "text": "text",
    "singlelist": "choice",
    "multilist": "multichoice",
}


def translate_ggig(path: Path) -> tuple[dict[str, Any], list[Diagnostic]]:
    entries = read_entries(path)
    by_tag: dict[str, list[Entry]] = {}
    for entry in entries:
        by_tag.setdefault(entry.tag.lower(), []).append(entry)
    defaults = {entry.tag.lower(): entry.get("attr") for entry in entries if "attr" in entry.fields}
    tasks: dict[str, Any] = {
        task.get("name"): {
            "r" if task.get("type").lower() == "r" else "gams": task.get("gamsfile"),
            "controls": [],
        }
        for task in by_tag.get("task", [])
    }
    controls: dict[str, Any] = {}
    warnings = []
    for number, entry in enumerate(by_tag.get("control", [])):
        if entry.get("type").lower() not in _TYPES:
            message = (
                f'the control "{entry.get("title")}" has the type "{entry.get("type")}", which is not read.'
            )
            warnings.append(Diagnostic(*entry.place, "warning", message))
            continue
        control_id = placed_text(re.sub(r"\W+", "_", entry.get("title")) + f"_{number}", entry.place)
        controls[control_id] = _control(entry)
        owners = {name_key(name) for name in split_items(entry.get("tasks"))}
        for name, task in tasks.items():
            if not owners or name_key(name) in owners:
                task["controls"].append(control_id)
    document = {
        "version": str(FORMAT_VERSION),
        "name": defaults.get("toolname", path.stem),
        "defaults": defaults,
        "worksteps": {w.get("name"): list(split_items(w.get("tasks"))) for w in by_tag.get("workstep", [])},
        "controls": controls,
        "tasks": tasks,
    }
    return document, warnings


def _control(entry: Entry) -> dict[str, Any]:
    kind = _TYPES[entry.get("type").lower()]
    control: dict[str, Any] = {"type": kind, "title": entry.get("title"), "default": entry.get("value")}
    if kind == "number":
        control.update(zip(("min", "max", "step"), split_items(entry.get("range")), strict=False))
    elif kind in ("choice", "multichoice"):
        control["options"] = list(split_items(entry.get("options")))
    return placed_mapping(control, entry.place)
