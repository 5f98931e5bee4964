"""An environment of its own for pyam, which checks the IAMC export. It needs older libraries than ours."""

import subprocess
import sys
from pathlib import Path

from first_run import PYTHON, ROOT, VENV

LOCK = ROOT / "packaging/requirements-pyam.lock"
FOLDER = VENV / "pyam"


def prepare(folder: Path = FOLDER, installer: Path = PYTHON) -> None:
    """`installer` is a Python with uv or pip. Raises OSError if neither can install the libraries."""
    python, stamp = folder / PYTHON.relative_to(VENV), folder / "installed.lock"
    if python.exists() and stamp.exists() and stamp.read_bytes() == LOCK.read_bytes():
        return
    _run(installer, "-m", "venv", "--clear", "--without-pip", folder)
    libraries = ("--quiet", "--no-deps", "--requirement", LOCK)
    try:
        _run(installer, "-m", "uv", "pip", "install", "--python", python, *libraries)
    except OSError:
        _run(installer, "-m", "pip", "--python", python, "install", "--no-compile", *libraries)
    stamp.write_bytes(LOCK.read_bytes())


def _run(*command: object) -> None:
    if subprocess.call([str(word) for word in command], stdout=sys.stderr):
        raise OSError(f"pyam could not be installed from {LOCK.name}.")
