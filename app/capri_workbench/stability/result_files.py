"""Finding the result files under a folder."""

import os
from collections.abc import Sequence
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.files import is_partial

TABLE_ENDINGS = (".csv", ".parquet")


def gdx_files(folder: Path) -> list[Path]:
    """Every finished GDX file at any depth, relative to `folder`, in a fixed order."""
    return _files(folder, (".gdx",))


def result_files(folder: Path) -> list[Path]:
    """Likewise with tables, and without checkpoints, which are steps on the way to a result."""
    return _files(folder, (".gdx", *TABLE_ENDINGS), left_out="checkpoints")


def is_table(path: Path) -> bool:
    return path.name.lower().endswith((*TABLE_ENDINGS, ".xlsx"))


def are_tables(paths: Sequence[Path | None]) -> bool:
    kinds = {is_table(path): path for path in paths if path}
    if len(kinds) > 1:
        raise InputError(f"{kinds[True]} is a table and {kinds[False]} is not. Name two files of one kind.")
    return True in kinds


def _files(folder: Path, endings: tuple[str, ...], left_out: str = "") -> list[Path]:
    found = []
    seen = set()
    for parent, folders, names in os.walk(folder, onerror=refuse_unreadable, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:  # A link back up the tree.
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if name.lower() != left_out)
        paths = (Path(parent, name) for name in names if name.lower().endswith(endings))
        found += [path.relative_to(folder) for path in paths if not is_partial(path)]
    return sorted(found, key=lambda path: (path.as_posix().lower(), path.as_posix()))


def without_gdx(name: str) -> str:
    return name[:-4] if name.lower().endswith(".gdx") else name


def refuse_unreadable(error: OSError) -> None:
    # Passing over a folder would make a comparison or an archive look complete when it is not.
    raise InputError(f"the folder cannot be read: {error.strerror}.", error.filename)
