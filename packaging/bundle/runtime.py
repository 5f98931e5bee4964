"""The bundle's `python` folder: the embeddable Python, the locked libraries and our own wheel."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import urllib.request
import zipfile
from pathlib import Path, PurePosixPath

from first_run import ROOT, SetupError

# The last 3.12 with Windows binaries.
PYTHON_VERSION = "3.12.10"
PYTHON_URL = f"https://www.python.org/ftp/python/{PYTHON_VERSION}/python-{PYTHON_VERSION}-embed-amd64.zip"
_PYTHON_SHA256 = "4acbed6dd1c744b0376e3b1cf57ce906f9dc9e95e68824584c8099a63025a3c3"
# Scripts that name the builder's Python, and Qt Quick, which we do not use and which has the longest paths.
_LEFT_OUT = ("bin", "Scripts", "PySide6/qml")


def is_official(archive: Path) -> bool:
    return hashlib.sha256(archive.read_bytes()).hexdigest() == _PYTHON_SHA256


def fetch_python(folder: Path) -> Path:
    archive = folder / PurePosixPath(PYTHON_URL).name
    try:
        with urllib.request.urlopen(PYTHON_URL, timeout=60) as response:
            archive.write_bytes(response.read())
    except OSError as error:
        raise SetupError(f"{PYTHON_URL}: {error}. Fetch it elsewhere, and name it with --python.") from None
    if not is_official(archive):
        raise SetupError(f"{PYTHON_URL} does not have the expected SHA-256 checksum.")
    return archive


def unpack_python(archive: Path, folder: Path) -> str:
    """Returns its version, such as 3.12. The files may lie in a folder of the archive."""
    fault = SetupError(f"{archive} is not an embeddable Python. Use {PYTHON_URL}")
    if not zipfile.is_zipfile(archive):
        raise fault
    folder.mkdir(parents=True)
    with zipfile.ZipFile(archive) as files:
        for entry in files.infolist():
            if not entry.is_dir():
                (folder / PurePosixPath(entry.filename).name).write_bytes(files.read(entry))
    search_path = next(folder.glob("python3*._pth"), None)
    if not search_path:
        raise fault
    # This file replaces PYTHONPATH, PYTHONHOME and the registry. `libraries` is the user's.
    lines = (f"{search_path.stem}.zip", ".", "lib", r"..\libraries", "import site")
    search_path.write_text("\n".join(lines) + "\n", encoding="ascii", newline="\r\n")
    return "3." + search_path.stem.removeprefix("python3")


def requirements(lock: Path, with_gams: bool) -> str:
    text = lock.read_text(encoding="utf-8")
    return text if with_gams else re.sub(r"(?im)^gamspy[-_]base==.*\n?", "", text)


def install_wheels(pins: str, folder: Path, python_version: str, *options: str) -> str:
    """Returns uv's account. Unlike pip, it judges a marker such as `sys_platform` by the target."""
    target = ("--python-platform", "x86_64-pc-windows-msvc", "--python-version", python_version)
    uv = (sys.executable, "-m", "uv", "pip", "install", "--python", sys.executable, "--color", "never")
    command = [*uv, *target, "--only-binary", ":all:", "--target", str(folder), *options, "-r", "-"]
    done = subprocess.run(command, input=pins, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        raise SetupError(f"The Windows wheels could not be had:\n{done.stderr}")
    return done.stderr


def add_libraries(pins: str, python: Path, python_version: str) -> None:
    libraries = python / "lib"
    install_wheels(pins, libraries, python_version, "--no-deps")
    for name in _LEFT_OUT:
        shutil.rmtree(libraries / name, ignore_errors=True)
    # Some wheels expect Microsoft's C++ runtime on the machine, and installing that takes an administrator.
    for library in (libraries / "shiboken6").glob("msvcp140*.dll"):
        shutil.copy(library, python)


def add_program(python: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", scratch]
        variables = os.environ | {"CAPRI_WHEEL_PLATFORM": "win-amd64"}
        subprocess.run(command, cwd=ROOT, env=variables, check=True, stdout=subprocess.DEVNULL)
        # Without the kernel, the wheel is a pure one.
        wheel = next(Path(scratch).glob("*-win_amd64.whl"), None)
        if not wheel:
            raise SetupError("The comparison kernel could not be compiled for Windows.")
        with zipfile.ZipFile(wheel) as files:
            files.extractall(python / "lib")
