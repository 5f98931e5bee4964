"""Writes the Python code that rebuilds a view. Users' text enters it through `repr` alone."""

from collections.abc import Mapping
from pathlib import Path

from capri_workbench.explore.view import View

_WIDTH = 100


def as_python(
    files: Mapping[str, Path], view: View, workspace: Path | None, definition: Path | None = None
) -> str:
    """Code that leaves the view in `df`, from any folder. `workspace` is a folder or an ini file."""
    opening = [_argument("", {str(scenario): _path(path) for scenario, path in files.items()})]
    for name, path in (("workspace", workspace), ("definition", definition)):
        if path and path.exists():
            opening.append(_argument(name, _path(path)))
    # Rows and columns are always spelt out, so that the code does not depend on a default layout.
    layout = [
        _argument("", view.symbol),
        _argument("rows", list(view.rows)),
        _argument("columns", list(view.columns)),
    ]
    is_compared = len(files) > 1 and view.show != "values"
    optional = {
        "filters": {dimension: list(labels) for dimension, labels in view.filters.items()},
        "aggregate": view.aggregate,
        "reference": is_compared and view.reference,
        "show": is_compared and view.show,
        "sort": view.sort and (view.sort.column is None or list(view.sort.column)),
        "descending": view.sort and view.sort.descending,
    }
    # The one column of a table without column dimensions has the empty key.
    layout += [_argument(name, value) for name, value in optional.items() if value or value == []]
    return (
        "from capri_workbench import api\n\n"
        f"results = api.open_results(\n{''.join(opening)})\n"
        f"df = results.table(\n{''.join(layout)})\n"
    )


def _path(path: Path) -> str:
    return Path(path).absolute().as_posix()


def _argument(name: str, value: object) -> str:
    start = f"    {name}=" if name else "    "
    line = f"{start}{value!r},\n"
    if len(line) > _WIDTH and isinstance(value, dict):
        entries = "".join(f"        {key!r}: {item!r},\n" for key, item in value.items())
        return f"{start}{{\n{entries}    }},\n"
    return line
