"""How the public functions take a workspace."""

import os
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.files import find_path
from capri_workbench.settings.workspace import INI_NAME

PathLike = str | os.PathLike[str]


def path_of(path: PathLike) -> Path:
    return find_path(Path.cwd(), os.fspath(path))


def ini_of(workspace: PathLike) -> Path:
    """A workspace is named by its folder or by its ini file."""
    path = path_of(workspace)
    ini = find_path(path, INI_NAME) if path.is_dir() else path
    if not ini.is_file():
        raise InputError(
            "there is no such ini file. Give a workspace's folder or its ini file as `workspace`, or make "
            "one with `capri init DIR`.",
            ini,
        )
    return ini
