"""The user's own views, kept in one file in the workspace folder."""

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.explore.view import View
from capri_workbench.files import read_text, write_text
from capri_workbench.names import shortened

FILE_NAME = "views.json"
VERSION = 1
_REMEDY = "Correct the file, or delete it to start without saved views."


def load(folder: Path) -> dict[str, View]:
    """By title, in the order in which they were first saved."""
    path = folder / FILE_NAME
    if not path.exists():
        return {}
    views = {}
    for title, data in _stored_views(path).items():
        try:
            views[title] = replace(View.from_data(data), title=title)
        except InputError as error:
            raise InputError(f'in the view "{shortened(title)}", {error.message}', path) from None
    return views


def save(folder: Path, view: View) -> None:
    """Replaces a view of the same title. A file that cannot be read is left as it is."""
    if not view.title.strip():
        raise InputError("the view has no title. Give it one to save it under.")
    _write(folder, {**load(folder), view.title: view})


def remove(folder: Path, title: str) -> None:
    views = load(folder)
    if views.pop(title, None):
        _write(folder, views)


def _stored_views(path: Path) -> dict[str, object]:
    try:
        stored = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"this is not valid JSON ({error.msg}). {_REMEDY}", path, error.lineno) from None
    except (RecursionError, ValueError):
        stored = None
    version = stored.get("version") if isinstance(stored, dict) else None
    if isinstance(version, int) and version > VERSION:
        raise InputError("a newer CAPRI Workbench saved these views. Update the program.", path)
    if version != VERSION or not isinstance(stored.get("views"), dict):
        raise InputError(f"this is not a file of saved views. {_REMEDY}", path)
    return dict(stored["views"])


def _write(folder: Path, views: Mapping[str, View]) -> None:
    data = {title: replace(view, title="").to_data() for title, view in views.items()}
    text = json.dumps({"version": VERSION, "views": data}, indent=2, ensure_ascii=False)
    write_text(folder / FILE_NAME, text + "\n")
