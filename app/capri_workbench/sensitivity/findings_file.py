"""Findings as JSON. A number that is not finite is written as null, and read as NaN."""

import json
import math
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args, get_origin, get_type_hints

from capri_workbench.errors import InputError
from capri_workbench.sensitivity.findings import FINDINGS_VERSION, Findings

FINDINGS_FILE = "findings.json"
_REMEDY = 'Run the study with "Only collect" to write them again'


def findings_json(findings: Findings) -> dict[str, Any]:
    return {"version": FINDINGS_VERSION, **_plain(findings)}


def findings_from_json(stored: object, file: Path | str = "") -> Findings:
    version = stored.get("version") if isinstance(stored, dict) else None
    if type(version) is int and version > FINDINGS_VERSION:
        raise InputError(
            f"A newer CAPRI Workbench wrote these findings (version {version}). Update to open them", file
        )
    try:
        if version != FINDINGS_VERSION:
            raise ValueError("they have no known version")
        findings: Findings = _typed(stored, Findings, "findings")
        _check_lengths(findings)
    except (ValueError, OverflowError) as error:
        raise InputError(f"The findings are damaged: {error}. {_REMEDY}", file) from None
    return findings


def read_findings(folder: Path) -> Findings | None:
    """None if the study folder holds none yet."""
    path = folder / FINDINGS_FILE
    try:
        stored = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (ValueError, RecursionError):
        raise InputError(f"The findings are damaged: the file is not JSON. {_REMEDY}", path) from None
    return findings_from_json(stored, path)


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if hasattr(value, "_asdict"):
        return _plain(value._asdict())
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value


@cache
def _members(kind: Any) -> dict[str, Any]:
    return get_type_hints(kind)


def _typed(value: Any, kind: Any, name: str) -> Any:
    """`value` as the annotation `kind` describes it."""
    if kind is float and (value is None or type(value) in (int, float)):
        return math.nan if value is None else float(value)
    if type(value) is kind:
        return value
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Literal and value in parts:
        return value
    if origin is list and isinstance(value, list):
        return [_typed(item, parts[0], name) for item in value]
    if origin is tuple and isinstance(value, list) and len(value) == len(parts):
        return tuple(_typed(item, part, name) for item, part in zip(value, parts, strict=True))
    if origin is dict and isinstance(value, dict):
        return {key: _typed(item, parts[1], name) for key, item in value.items()}
    if (is_dataclass(kind) or hasattr(kind, "_fields")) and isinstance(value, dict):
        given = {key: _typed(value[key], part, key) for key, part in _members(kind).items() if key in value}
        try:
            return kind(**given)
        except TypeError:
            raise ValueError(f'"{name}" is incomplete') from None
    raise ValueError(f'"{name}" holds the wrong kind of value')


def _check_lengths(findings: Findings) -> None:
    for model in findings.models:
        together: list[tuple[list[Any], ...]] = [(model.draws, model.actual, model.predicted)]
        together += [(c.x, c.y, c.low, c.high, c.labels or c.x) for c in model.curves]
        if any(len({len(values) for values in lists}) > 1 for lists in together):
            raise ValueError(f'the lists of "{model.indicator}" differ in length')
