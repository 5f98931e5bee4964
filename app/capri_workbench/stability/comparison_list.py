"""The cumulative list of comparisons: a header line, then one comparison a line, all in JSON."""

import csv
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

from capri_workbench import files
from capri_workbench.errors import InputError
from capri_workbench.reading.typed_text import plain_spaces
from capri_workbench.stability.histogram import Comparison, Origin

FORMAT = "capri-comparisons"
VERSION = 1
MAX_LINES_ABOVE_HEADER = 20
_HEADER = json.dumps({"format": FORMAT, "version": VERSION})
_PADDING = " \t;,\u00a0"


def read_list(path: Path) -> list[Comparison]:
    comparisons, folder = [], Path(os.path.abspath(path)).parent
    for number, line in _entry_lines(path):
        try:
            comparisons.append(_placed(Comparison.from_json(_parsed(line), folder), folder))
        except (ValueError, RecursionError, InputError) as error:
            cause = error.message if isinstance(error, InputError) else "it is not JSON."
            advice = "Delete the line, or clear the list and compare again."
            raise InputError(f"the line is damaged: {cause} {advice}", path, number) from None
    return without_repeats(comparisons)


def _placed(comparison: Comparison, folder: Path) -> Comparison:
    """An entry without an origin names files in the result folder, which holds the list's folder."""
    if comparison.origin:
        return comparison
    paths = tuple(files.joined(folder.parent, f"{name}.gdx") for name in (comparison.file1, comparison.file2))
    return replace(comparison, origin=Origin(paths, ("", "")))


def check_is_list(path: Path) -> None:
    """Raise unless `path` may be replaced by a new list. Damaged lines are no obstacle."""
    _entry_lines(path)


def list_text(comparisons: Iterable[Comparison], folder: Path | None = None) -> str:
    """`folder` is where the list will lie."""
    entries = [{"format": FORMAT, "version": VERSION}]
    entries += [comparison.with_origin_json(folder) for comparison in without_repeats(comparisons)]
    return "".join(json.dumps(entry, ensure_ascii=False) + "\n" for entry in entries)


def without_repeats(comparisons: Iterable[Comparison]) -> list[Comparison]:
    """A repeated comparison takes the place of the earlier one."""
    return list(
        {tuple(map(str.lower, (c.task, c.symbol, c.file1, c.file2))): c for c in comparisons}.values()
    )


def find_latest_list(results_folder: Path) -> Path | None:
    """The list of comparisons that was written last in a result folder, if there is one."""
    lists = []
    with suppress(OSError):
        for path in files.find_path(results_folder, "stability").iterdir():
            if path.suffix.lower() == ".txt" and not files.is_partial(path):
                with suppress(InputError, OSError):
                    if _entry_lines(path):
                        lists.append((path.stat().st_mtime_ns, path))
    return max(lists)[1] if lists else None


def _parsed(line: str) -> object:
    """A line's JSON, also after Excel has cut it into cells at its commas, and quoted them."""
    with suppress(ValueError):
        return json.loads(line.rstrip(_PADDING), object_pairs_hook=_in_any_case)
    line = plain_spaces(line).strip(_PADDING)
    for delimiter in "\t;,":
        with suppress(ValueError, csv.Error):
            cells = next(csv.reader([line], delimiter=delimiter)) if line[:1] == '"' else [line]
            return json.loads(",".join(cells), object_pairs_hook=_in_any_case)
    raise ValueError(line)


def _in_any_case(pairs: list[tuple[str, object]]) -> dict[str, object]:
    return {"N" if key in ("n", "N") else key.lower(): value for key, value in pairs}


def _entry_lines(path: Path) -> list[tuple[int, str]]:
    """The lines below the header, with their numbers. A title may stand above it."""
    numbered = enumerate(files.read_text(path).split("\n"), 1)
    lines = ((number, line) for number, line in numbered if line.strip(_PADDING))
    number = 0
    for number, line in islice(lines, MAX_LINES_ABOVE_HEADER + 1):
        try:
            header = _parsed(line)
        except (ValueError, RecursionError):
            continue
        if isinstance(header, dict) and header.get("format") == FORMAT and type(header.get("version")) is int:
            if header["version"] > VERSION:
                cause = f"the list has version {header['version']}, and this program reads version {VERSION}."
                raise InputError(f"{cause} Update CAPRI Workbench, or name another list.", path, number)
            return list(lines)
    if not number:
        return []
    cause = f"this is not a list of comparisons: it lacks the first line {_HEADER}."
    raise InputError(
        f'{cause} Such lists come from the task "Compare task results". Name another file.', path, 1
    )
