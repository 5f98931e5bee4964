"""Writing GDX files with the official library."""

import errno
import os
import re
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from gams.core import gdx
from numpy.typing import NDArray

from capri_workbench import files
from capri_workbench.errors import InputError
from capri_workbench.names import shortened
from capri_workbench.results import special
from capri_workbench.results.cube import Cube
from capri_workbench.results.gdx_layout import check_whole
from capri_workbench.results.gdx_library import array_interface, can_open, library_name, new_handle, stand_in
from capri_workbench.results.labels import MAX_LABEL_BYTES, LabelTable
from capri_workbench.results.record_ids import record_ids

__all__ = ["MAX_LABEL_BYTES", "label_fault", "write_gdx"]

_MAX_DESCRIPTION_BYTES = 255
_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,62}")
_UNWRITABLE = re.compile("[\x00-\x1f\ud800-\udfff]")


def write_gdx(path: str | os.PathLike[str], cubes: Iterable[Cube]) -> None:
    """Write cubes as parameters, and sets as sets. The file appears whole, and holds no time or machine."""
    path, cubes = Path(path), list(cubes)
    _check(cubes, path)
    with files.written_whole(path) as partial:
        partial.touch()  # Python words a folder that cannot be written to better than the library does.
        if can_open(partial):
            _write(partial, cubes)
        else:
            with stand_in() as temporary:
                _write(temporary, cubes)
                shutil.copyfile(temporary, partial)


def _check(cubes: list[Cube], path: Path) -> None:
    names: set[str] = set()
    for cube in cubes:
        for name in (cube.name, *(domain for domain in cube.domains if domain != "*")):
            if not _IDENTIFIER.fullmatch(name):
                rule = "Use a letter and then up to 62 letters, digits or underscores."
                raise InputError(f'"{shortened(name)}" is not a name that GAMS accepts. {rule}', path)
        if cube.name.lower() in names:
            raise InputError(f'two symbols are named "{cube.name}". Rename one.', path)
        names.add(cube.name.lower())
        if len(cube.domains) > gdx.GMS_MAX_INDEX_DIM:
            raise InputError(f"{cube.name} has more than GAMS's {gdx.GMS_MAX_INDEX_DIM} dimensions.", path)
        for label in cube.labels:
            if fault := label_fault(label):
                raise InputError(f"{cube.name}: the label {shortened(label)!r} {fault}. Change it.", path)
        huge = cube.numbers[cube.numbers >= special.LIBRARY_VALUES[special.UNDF]]
        if len(huge):
            raise InputError(f"{cube.name}: GDX holds numbers below 1e300, not {huge[0]:g}.", path)


def label_fault(label: str) -> str:
    if _UNWRITABLE.search(label):
        return "holds a control character"
    if len(label.encode()) > MAX_LABEL_BYTES:
        return f"is longer than GAMS's {MAX_LABEL_BYTES} bytes"
    return "holds both kinds of quotation mark" if '"' in label and "'" in label else ""


def _write(path: Path, cubes: list[Cube]) -> None:
    labels = LabelTable()
    label_numbers = [np.array(labels.add(cube.labels), np.int32) + np.int32(1) for cube in cubes]
    acronyms = LabelTable()
    with new_handle() as handle:
        with library_name(path) as name:
            opened, code = gdx.gdxOpenWriteEx(handle, name, "CAPRI Workbench", 0)
        if not opened:
            raise OSError(errno.EIO, gdx.gdxErrorStr(handle, code)[1])
        gdx.gdxAutoConvert(handle, 0)  # Else GDXCONVERT or GDXCOMPRESS would start a program that we lack.
        try:
            array_interface().gdxRegisterUels(handle, labels.labels)
            for number, cube in enumerate(cubes, 1):
                _write_symbol(handle, cube, label_numbers[number - 1][cube.keys], acronyms)
                if cube.domains:
                    gdx.gdxSymbolSetDomainX(handle, number, list(cube.domains))
        except RuntimeError as error:
            raise OSError(errno.EIO, f"the GDX library cannot write the file: {error}") from None
    try:
        check_whole(path)  # The library does not report a full disk.
    except InputError:
        raise OSError(errno.EIO, "the file could not be written whole. Is the disk full?") from None


def _write_symbol(handle: Any, cube: Cube, keys: NDArray[np.int32], acronyms: LabelTable) -> None:
    order = np.argsort(record_ids(keys), kind="stable")
    values = None if cube.is_set else _library_values(handle, cube, acronyms)[order, None]
    kind = gdx.GMS_DT_SET if cube.is_set else gdx.GMS_DT_PAR
    text = _UNWRITABLE.sub(" ", cube.description).encode()[:_MAX_DESCRIPTION_BYTES].decode(errors="ignore")
    array_interface().gdxWriteSymbolRaw(
        handle, cube.name, text, len(cube.domains), kind, 0, keys[order], values
    )


def _library_values(handle: Any, cube: Cube, acronyms: LabelTable) -> NDArray[np.float64]:
    coded = [0.0, *special.LIBRARY_VALUES.values()]
    for name in cube.special_names[len(coded) :]:
        (number,) = acronyms.add([name])
        gdx.gdxAcronymAdd(handle, acronyms.labels[number], "", number + 1)
        coded.append(gdx.gdxAcronymValue(handle, number + 1))
    return np.where(cube.specials != 0, np.array(coded)[cube.specials], cube.numbers)
