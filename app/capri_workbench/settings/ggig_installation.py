"""Finds the definition and the ini file of a GGIG installation."""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from capri_workbench.errors import InputError
from capri_workbench.files import encoding_of, find_path, read_text


class Installation(NamedTuple):
    ini: Path
    definition: Path


def _files(folder: Path, suffix: str) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if path.suffix.lower() == suffix and path.is_file())
    except OSError:
        return []


def _is_definition(path: Path) -> bool:
    with suppress(OSError), open(path, "rb") as file:
        start = file.read(8192)
        return re.search(r"<ggig[\s>]", start.decode(encoding_of(start), "replace"), re.I) is not None
    return False


def ggig_definitions(folder: Path) -> list[Path]:
    return list(filter(_is_definition, _files(folder, ".xml")))


def find_installations(place: Path) -> list[Installation]:
    """What a folder or an XML file could mean. A start file that names a pair settles it."""
    definitions = (
        [place] if place.is_file() else ggig_definitions(place) or ggig_definitions(find_path(place, "GUI"))
    )
    if not definitions:
        advice = "Choose the folder that holds the XML definition, usually GUI, or the XML file itself."
        raise InputError(f"there is no GGIG definition here. {advice}", place)
    folder = definitions[0].parent
    started = [pair for pair in _started_by_batch_files(folder) if pair.definition in definitions]
    inis = _files(folder, ".ini") or [folder / "caprinew.ini"]
    return list(dict.fromkeys(started)) or [Installation(ini, xml) for xml in definitions for ini in inis]


def _started_by_batch_files(folder: Path) -> list[Installation]:
    pairs = []
    for script in _files(folder, ".bat") + _files(folder, ".sh"):
        with suppress(InputError):
            for ini, xml in re.findall(
                r'\s"?([^\s"%$]+\.ini)"?\s+"?([^\s"%$]+\.xml)', read_text(script), re.I
            ):
                pairs.append(Installation(find_path(folder, ini), find_path(folder, xml)))
    return pairs
