"""Finding the GDX files under a folder."""

import os
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.files import is_partial


def gdx_files(folder: Path) -> list[Path]:
    """Every finished GDX file at any depth, relative to `folder`, in a fixed order."""
    found = []
    seen = set()
    for parent, folders, names in os.walk(folder, onerror=_refuse, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:  # A link back up the tree.
            folders.clear()
            continue
        seen.add(real)
        folders.sort()
        paths = (Path(parent, name) for name in names if name.lower().endswith(".gdx"))
        found += [path.relative_to(folder) for path in paths if not is_partial(path)]
    return sorted(found, key=lambda path: (path.as_posix().lower(), path.as_posix()))


def without_gdx(name: str) -> str:
    return name[:-4] if name.lower().endswith(".gdx") else name


def _refuse(error: OSError) -> None:
    # Passing over a folder would make a comparison look complete when it is not.
    raise InputError(f"the folder cannot be read: {error.strerror}.", error.filename)
