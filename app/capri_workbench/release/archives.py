"""Zip archives and their checksums."""

import hashlib
import os
import re
import zipfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.files import read_text
from capri_workbench.held_files import is_unsaved
from capri_workbench.stability.result_files import refuse_unreadable
from capri_workbench.windows import name_fault

CHECKSUMS = "SHA256SUMS"
_CHECKSUM_LINE = re.compile(r"([0-9a-fA-F]{64}) [ *]([^/\\]+)")
_BLOCK_BYTES = 2**20


def sha256(path: Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def files_under(folder: Path, prefix: str = "", leave_out: Iterable[Path] = ()) -> dict[str, Path]:
    """By their names in an archive. Hidden files, such as those of version control, stay out."""
    excluded, seen = {path.resolve() for path in leave_out}, set()
    found: dict[str, Path] = {}

    for parent, folders, names in os.walk(folder, onerror=refuse_unreadable, followlinks=True):
        seen.add(os.path.realpath(parent))
        paths = {
            name: Path(parent, name) for name in folders + names if name[0] != "." and name != "__pycache__"
        }
        paths = {
            name: path
            for name, path in paths.items()
            if path.resolve() not in excluded and not is_unsaved(path)
        }
        folders[:] = [name for name in folders if name in paths and os.path.realpath(paths[name]) not in seen]
        found |= {prefix + paths[n].relative_to(folder).as_posix(): paths[n] for n in names if n in paths}
    return found


def write_archive(path: Path, members: Mapping[str, Path], on_member: Callable[[], None]) -> dict[str, str]:
    """Returns each member's checksum. Equal files give an equal archive, whatever their dates."""
    _check_names(members)
    checksums = {}
    with zipfile.ZipFile(path, "w") as archive:
        for name in sorted(members):
            entry, digest = zipfile.ZipInfo(name), hashlib.sha256()
            entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, 0o100644 << 16
            entry.file_size = members[name].stat().st_size
            with open(members[name], "rb") as source, archive.open(entry, "w") as target:
                while block := source.read(_BLOCK_BYTES):
                    digest.update(block)
                    target.write(block)
            checksums[name] = digest.hexdigest()
            on_member()
    return checksums


def _check_names(members: Mapping[str, Path]) -> None:
    """Windows must be able to unpack each file, and none over another."""
    seen: dict[str, str] = {}
    for name in sorted(members):
        if fault := next(filter(None, map(name_fault, name.split("/"))), ""):
            raise InputError(f"{fault}.", members[name])
        if (twin := seen.setdefault(name.lower(), name)) != name:
            message = f"its name and {twin} differ only in letter case, so Windows would unpack one file."
            raise InputError(f"{message} Rename or remove one.", members[name])


def write_checksums(folder: Path) -> None:
    """In the layout of `sha256sum`, so that they can be checked without the workbench."""
    lines = [f"{sha256(path)}  {path.name}\n" for path in sorted(folder.iterdir())]
    (folder / CHECKSUMS).write_bytes("".join(lines).encode())


def read_checksums(folder: Path) -> dict[str, str]:
    path, checksums = folder / CHECKSUMS, {}
    if not path.is_file():
        raise InputError(f"there is no {CHECKSUMS} here. Name a release's folder, or a file in it.", folder)
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if entry := _CHECKSUM_LINE.fullmatch(line.strip()):
            checksums[entry[2]] = entry[1].lower()
        elif line.strip():
            raise InputError("this is not a checksum and a file's name. Fetch the file again.", path, number)
    if not checksums:
        raise InputError("the file is empty. Fetch it again.", path)
    return checksums
