"""Merging one symbol of several countries' files into one file."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from capri_workbench import files
from capri_workbench.errors import InputError
from capri_workbench.results.gdx_layout import Entry
from capri_workbench.results.gdx_streaming_writer import finish_file, start_file
from capri_workbench.results.kernel.joining import Side
from capri_workbench.results.kernel.merging import Merge, merge_records
from capri_workbench.results.kernel.numbering import Numbering
from capri_workbench.results.labels import MAX_LABEL_BYTES
from capri_workbench.results.special import SPECIAL_NAMES
from capri_workbench.stability.counting import kernel_layouts
from capri_workbench.stability.histogram import marks_synthetic


class Merged(NamedTuple):
    """`overruled` counts the values that gave way to an earlier file's. `example` words the first."""

    name: str
    records: int
    overruled: int
    example: str
    lacking: list[Path]


def merge_files(
    sources: Sequence[Path], symbol: str, target: Path, progress: Callable[[float], None]
) -> Merged:
    """Where several files hold one record, the first of them gives its value."""
    with kernel_layouts(sources) as opened:
        if layouts := [layout for layout in opened if layout]:
            sides = [Side(layout, entry) for layout in layouts if (entry := layout.find(symbol))]
            if not sides:
                raise layouts[0].unknown(symbol)
            lacking = [layout.path for layout in layouts if not layout.find(symbol)]
            return _merge_streaming(sides, target, progress)._replace(lacking=lacking)
    return _merge_in_memory(sources, symbol, target, progress)


def _merge_streaming(sides: list[Side], target: Path, progress: Callable[[float], None]) -> Merged:
    entries = [side.entry for side in sides]
    name, domains = entries[0].name, entries[0].domains
    _check_dimensions(name, {side.layout.path: len(side.entry.domains) for side in sides})
    numbering = Numbering([side.layout for side in sides])
    is_set = all(entry.kind in ("set", "alias") for entry in entries)
    descriptions = [entry.description for entry in entries]
    description = next(filter(marks_synthetic, descriptions), descriptions[0])
    with ExitStack() as stack:
        file = stack.enter_context(open(stack.enter_context(files.written_whole(target)), "wb"))
        start_file(file, len(domains))
        merge = merge_records(sides, numbering, is_set, file, progress)
        entry = Entry(
            name, "set" if is_set else "parameter", domains, description, record_count=merge.records
        )
        labels = list(map(_stored, numbering.labels))
        finish_file(file, entry, labels, numbering.special_names[len(SPECIAL_NAMES) :])
    example = _example(merge, sides, numbering) if merge.overruled else ""
    return Merged(name, merge.records, merge.overruled, example, [])


def _stored(label: str) -> bytes:
    """A label from a Windows code page may be too long for GAMS as UTF-8."""
    stored = label.encode()
    return stored if len(stored) <= MAX_LABEL_BYTES else label.encode("cp1252", "replace")


def _example(merge: Merge, sides: list[Side], numbering: Numbering) -> str:
    entry = sides[0].entry
    key = ",".join(numbering.labels[number - 1] for number in merge.example_key[: len(entry.domains)])
    values = zip(merge.example_codes, merge.example_numbers, merge.example_sources, strict=True)
    places = [
        f"{numbering.special_names[code] or repr(number)} in {sides[source].layout.path.name}"
        for code, number, source in values
    ]
    return f"{entry.name}({key}) is {' but '.join(places)}"


def _merge_in_memory(
    sources: Sequence[Path], symbol: str, target: Path, progress: Callable[[float], None]
) -> Merged:
    from capri_workbench.results.gdx_reader import open_gdx
    from capri_workbench.results.gdx_writer import write_gdx
    from capri_workbench.stability.cube_merging import merge_cubes

    cubes, faults = {}, {}
    for done, path in enumerate(sources, 1):
        with open_gdx(path) as file:
            if file.has(symbol):
                cubes[path] = file.read(symbol)
            else:
                faults[path] = file.unknown(symbol)
        progress(done / (len(sources) + 1))
    if not cubes:
        raise faults[sources[0]]
    _check_dimensions(
        next(iter(cubes.values())).name, {path: len(cube.domains) for path, cube in cubes.items()}
    )
    cube, overruled, example = merge_cubes({path.name: cube for path, cube in cubes.items()})
    write_gdx(target, [cube])
    return Merged(cube.name, len(cube), overruled, example, list(faults))


def _check_dimensions(name: str, dimensions: dict[Path, int]) -> None:
    (first, expected), *others = dimensions.items()
    for path, dimension in others:
        if dimension != expected:
            cause = f"the dimension of {name} is {expected} in {first.name} but {dimension} in {path.name}."
            raise InputError(f"{cause} Write both with one model.")
