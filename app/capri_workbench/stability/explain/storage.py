"""An explanation as versioned JSON."""

import json
from dataclasses import asdict, is_dataclass
from enum import Enum
from pathlib import Path
from types import UnionType
from typing import Any, TypeVar, cast, get_args, get_origin, get_type_hints

from capri_workbench.errors import InputError
from capri_workbench.files import read_text
from capri_workbench.stability.explain.model import Explanation

FORMAT = "capri-explanation"
VERSION = 1
Kind = TypeVar("Kind")


def explanation_json(explanation: Explanation) -> dict[str, Any]:
    return {"format": FORMAT, "version": VERSION, **asdict(explanation)}


def explanation_text(explanation: Explanation) -> str:
    return json.dumps(explanation_json(explanation), indent=1) + "\n"


def read_explanation(path: Path) -> Explanation:
    try:
        content = json.loads(read_text(path))
    except (ValueError, RecursionError):
        content = None
    return explanation_from_json(content, path)


def explanation_from_json(content: object, path: Path | str = "") -> Explanation:
    advice = 'Run "Merge comparison results" again.'
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"this is not an explanation of a stability test. {advice}", path)
    if content.get("version") != VERSION:
        raise InputError(f"this program reads explanations of version {VERSION} only. Update it.", path)
    try:
        return restored(Explanation, content)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"the explanation is damaged. {advice}", path) from None


def restored(kind: type[Kind], content: object) -> Kind:
    """The reverse of `asdict`, checked against the fields' types. Unknown keys are ignored."""
    return cast(Kind, _restored(kind, content))


def _restored(kind: Any, content: object) -> object:
    if isinstance(kind, UnionType):
        choices = get_args(kind)
        return _restored(type(content) if type(content) in choices else choices[0], content)
    if get_origin(kind) is list and isinstance(content, list):
        return [_restored(get_args(kind)[0], entry) for entry in content]
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(content, dict):
        hints = get_type_hints(kind)
        return kind(**{name: _restored(hints[name], content[name]) for name in hints if name in content})
    if isinstance(kind, type) and issubclass(kind, Enum):
        return kind(content)
    if kind is float and type(content) is int:
        return float(content)
    if type(content) is not kind:
        raise TypeError(f"{kind} was expected")
    return content
