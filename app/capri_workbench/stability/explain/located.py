"""Finding a comparison's files again, and noticing that they have changed."""

import zlib
from functools import lru_cache
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.files import match_case
from capri_workbench.stability.histogram import Comparison

_BLOCK, _BLOCKS = 2**16, 64


def fingerprint(path: Path) -> str:
    """The size, and a checksum of up to 4 MB from all over the file. Unlike a date, it survives a copy."""
    status = path.stat()
    return _fingerprint(path, status.st_size, (status.st_ino, status.st_mtime_ns, status.st_ctime_ns))


@lru_cache(maxsize=1024)
def _fingerprint(path: Path, size: int, stamp: tuple[int, ...]) -> str:
    """Hundreds of symbols may share a file. `stamp` only keeps the cache from serving a changed one."""
    checksum = 0
    with open(path, "rb") as file:
        for start in range(0, size, max(_BLOCK, size // _BLOCKS)):
            file.seek(start)
            checksum = zlib.crc32(file.read(_BLOCK), checksum)
    return f"{size}-{checksum:08x}"


def located(comparison: Comparison) -> tuple[Path | None, Path | None]:
    """The two files as they were counted. One may be None where two folders were compared."""
    names = Path(comparison.file1), Path(comparison.file2)
    if comparison.origin is None:
        first, second = (name if name.is_file() else None for name in names)
        if not (first or second):
            raise InputError("the file is gone, so its records cannot be shown. Compare again.", names[0])
        return first, second
    found = []
    for path, name, known in zip(comparison.origin.paths, names, comparison.origin.fingerprints, strict=True):
        # A file outside the workspace stays where it is when the workspace moves.
        outside = [Path(f"{name}.gdx")] if name.is_absolute() else []
        present = next((p for p in map(match_case, (path, *outside)) if p.is_file()), None)
        if present is None:
            raise InputError("the file is gone, so its records cannot be shown. Compare again.", path)
        if known and fingerprint(present) != known:
            raise InputError("the file has changed since it was counted. Compare again.", present)
        found.append(present)
    return found[0], found[1]


def results_folder(comparison: Comparison) -> Path | None:
    """The folder to which the comparison's names are relative."""
    name = Path(comparison.file1)
    if comparison.origin is None or name.is_absolute():
        return None
    parents = comparison.origin.paths[0].parents
    return parents[len(name.parts) - 1] if 0 < len(name.parts) <= len(parents) else None
