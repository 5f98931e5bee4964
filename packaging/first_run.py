"""Sets up a checkout: a virtual environment in `.venv` with the locked libraries. Standard library only."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

import build_kernel
import system_libraries

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
RUN_LOCK = "requirements.lock"
TEST_LOCK = "requirements-test.lock"
_PIP = (PYTHON, "-m", "pip", "--disable-pip-version-check")
_UV = "uv==0.13.15"
_NOT_INSTALLED = "The libraries could not be installed. Check the internet connection, and start again."


class SetupError(Exception):
    pass


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _call(failure: str, *command: object) -> None:
    # Standard output is kept for the command's own JSON.
    if subprocess.call([str(word) for word in command], stdout=sys.stderr, stdin=subprocess.DEVNULL):
        raise SetupError(failure)


def prepare(lock: str) -> None:
    """A stamp is written last, so a set-up that was interrupted is done again."""
    if tuple(sys.version_info) < (3, 11):
        raise SetupError("CAPRI Workbench needs Python 3.11 or newer. Get it from python.org.")
    stamp = _stamp(lock)
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="ascii") == _fingerprint(lock):
        return
    _say(f"Setting up CAPRI Workbench in {VENV}. This happens once, and takes a few minutes.")
    _make_environment()
    libraries = ("--requirement", ROOT / "packaging" / lock)
    checkout = ("--quiet", "--no-deps", "--editable", ROOT)
    if lock == TEST_LOCK:
        # The test lock holds the build tools too.
        _install_quickly(libraries, ("--no-build-isolation", *checkout))
    else:
        for words in (libraries, checkout):
            _call(_NOT_INSTALLED, *_PIP, "install", *words)
    _call("The program could not be compiled.", PYTHON, "-m", "compileall", "-q", ROOT / "app")
    for installed in {lock, RUN_LOCK}:  # The test lock includes the other.
        _stamp(installed).write_text(_fingerprint(installed), encoding="ascii")


def _stamp(lock: str) -> Path:
    return VENV / (lock + ".installed")


def _fingerprint(lock: str) -> str:
    # Installing the checkout builds the kernel, so a change to its source calls for a new set-up.
    kernel = [Path(build_kernel.__file__), *sorted(build_kernel.SOURCES.glob("*.[ch]"))]
    contents = [path.read_bytes() for path in (ROOT / "packaging" / lock, ROOT / "pyproject.toml", *kernel)]
    return hashlib.sha256(b"".join(contents) + bytes(ROOT)).hexdigest()


def _make_environment() -> None:
    if PYTHON.exists() and not subprocess.run([*_PIP, "--version"], capture_output=True).returncode:
        return
    if sys.platform == "linux" and not system_libraries.has_module("ensurepip"):
        system_libraries.install(["python3-venv"])
    failure = f"Python could not make {VENV}. Is the folder writable?"
    _call(failure, sys.executable, "-m", "venv", "--clear", VENV)


def _install_quickly(*installations: "tuple[object, ...]") -> None:
    """Leaves byte-compiling to the first import: most modules of the libraries are never loaded."""
    pip = (*_PIP, "install", "--no-compile")
    try:
        _call(_NOT_INSTALLED, *pip, "--quiet", _UV)
        for words in installations:
            _call(_NOT_INSTALLED, PYTHON, "-m", "uv", "pip", "install", "--python", PYTHON, *words)
    except SetupError:
        # uv knows nothing of pip's settings, such as a mirror.
        _say("uv failed, so pip installs the libraries.")
        for words in installations:
            _call(_NOT_INSTALLED, *pip, *words)


def launch(arguments: "list[str]") -> int:
    try:
        prepare(RUN_LOCK)
        system_libraries.provide(system_libraries.FOR_COMMANDS if arguments else system_libraries.FOR_WINDOW)
    except (SetupError, OSError) as error:
        _say(str(error))
        return 2
    command = [str(PYTHON), "-P", "-m", "capri_workbench", *arguments]
    if sys.platform != "win32":
        os.execv(command[0], command)
    child = subprocess.Popen(command)
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:
            continue  # The child has it too, and stops its jobs.
