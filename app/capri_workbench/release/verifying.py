"""Checks a release against its checksums."""

from pathlib import Path
from typing import NamedTuple

from capri_workbench.errors import InputError
from capri_workbench.release.archives import CHECKSUMS, read_checksums, sha256
from capri_workbench.release.manifest import MANIFEST, read_manifest


class Check(NamedTuple):
    """`status` is `ok`, `changed`, `missing` or `unlisted`."""

    file: str
    status: str


def verify(place: Path) -> list[Check]:
    """A release's folder, or one file in it."""
    if not place.exists():
        raise InputError("there is no such file or folder. Check its name.", place)
    is_whole = place.is_dir() or place.name == CHECKSUMS
    folder = place if place.is_dir() else place.parent
    checksums = read_checksums(folder)
    if not is_whole:
        return [_check(folder, place.name, checksums)]
    checks = [_check(folder, name, checksums) for name in dict.fromkeys([*checksums, MANIFEST])]
    if Check(MANIFEST, "ok") in checks:
        # A list of checksums that was cut short must not let an archive go unchecked.
        number = read_manifest(folder).number
        archives = (number.code_archive, number.database_archive)
        checks += [_check(folder, name, checksums) for name in archives if name not in checksums]
    return checks


def _check(folder: Path, name: str, checksums: dict[str, str]) -> Check:
    if not (folder / name).is_file():
        return Check(name, "missing")
    if name not in checksums:
        return Check(name, "unlisted")
    return Check(name, "ok" if sha256(folder / name) == checksums[name] else "changed")
