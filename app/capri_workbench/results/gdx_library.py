"""Loading GAMS's GDX library, which needs no licence, and giving it paths that it can open."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any

from gams.core import gdx
from gams.core.numpy import Gams2Numpy

from capri_workbench.errors import InputError
from capri_workbench.windows import IS_WINDOWS

_MAX_PATH_BYTES = 240


def _library_folder() -> str:
    try:
        import gamspy_base
    except ModuleNotFoundError:
        raise InputError(
            "this needs GAMS's GDX library, and the package gamspy_base that holds it is not installed. "
            "Add it as the manual's page Installation says."
        ) from None
    return str(gamspy_base.directory)


@cache
def array_interface() -> Any:
    """The first call loads the library."""
    with _loadable(_library_folder()) as folder:
        loaded, message = gdx.gdxGetReadyD(folder, gdx.GMS_SSSIZE)
        if not loaded:
            raise InputError(f"the GDX library does not load: {message}. Install gamspy_base again.")
        # The constructor would also make a GAMS workspace and its folder. gams.transfer does as we do.
        return Gams2Numpy._bypass_workspace(folder)


@contextmanager
def _loadable(folder: str) -> Iterator[str]:
    """On Windows the loader misreads any letter beyond ASCII, as in the installation of a user named Jörg."""
    if not IS_WINDOWS or folder.isascii():
        yield folder
        return
    search_path = os.pathsep.join([folder, os.environ.get("PATH", "")])
    try:
        with chdir(folder):
            yield os.curdir
    finally:
        os.environ["PATH"] = search_path  # The library has put its folder first, as "."


@contextmanager
def new_handle() -> Iterator[Any]:
    """A handle whose file is closed when the block ends."""
    array_interface()
    handle = gdx.new_gdxHandle_tp()
    created, message = gdx.gdxCreateD(handle, _library_folder(), gdx.GMS_SSSIZE)
    if not created:
        raise InputError(f"the GDX library does not start: {message}. Install gamspy_base again.")
    try:
        yield handle
    finally:
        gdx.gdxClose(handle)
        gdx.gdxFree(handle)
        gdx.delete_gdxHandle_tp(handle)


def can_open(path: Path) -> bool:
    """The library takes short UTF-8 names, which Windows may read in another code page."""
    try:
        return len(str(path).encode("ascii" if IS_WINDOWS else "utf-8")) <= _MAX_PATH_BYTES
    except UnicodeEncodeError:
        return False


@contextmanager
def stand_in() -> Iterator[Path]:
    """A temporary name for a file whose own name the library cannot open."""
    with tempfile.TemporaryDirectory(prefix="capri-", ignore_cleanup_errors=True) as folder:
        yield Path(folder, "file.gdx")


@contextmanager
def library_name(path: Path) -> Iterator[str]:
    """The name to open `path` by. The temporary folder may itself lie under a user named Müller."""
    with nullcontext() if can_open(path) else chdir(path.parent):
        yield str(path) if can_open(path) else path.name
