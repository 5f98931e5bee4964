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
    lock_file, stamp = ROOT / "packaging" / lock, VENV / (lock + ".installed")
    # Installing the checkout builds the kernel, so a change to its source calls for a new set-up.
    kernel = [Path(build_kernel.__file__), *sorted(build_kernel.SOURCES.glob("*.[ch]"))]
    contents = [path.read_bytes() for path in (lock_file, ROOT / "pyproject.toml", *kernel)]
    wanted = hashlib.sha256(b"".join(contents) + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    _say(f"Setting up CAPRI Workbench in {VENV}. This happens once, and takes a few minutes.")
    pip = (PYTHON, "-m", "pip", "--disable-pip-version-check")
    if not PYTHON.exists() or subprocess.run([*pip, "--version"], capture_output=True).returncode:
        if sys.platform == "linux" and not system_libraries.has_module("ensurepip"):
            system_libraries.install(["python3-venv"])
        _call(
            f"Python could not make {VENV}. Is the folder writable?",
            sys.executable,
            "-m",
            "venv",
            "--clear",
            VENV,
        )
    failure = "The libraries could not be installed. Check the internet connection, and start again."
    _call(failure, *pip, "install", "--requirement", lock_file)
    _call(failure, *pip, "install", "--quiet", "--no-deps", "--editable", ROOT)
    _call("The program could not be compiled.", PYTHON, "-m", "compileall", "-q", ROOT / "app")
    stamp.write_text(wanted, encoding="ascii")
    if lock == TEST_LOCK:
        prepare(RUN_LOCK)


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
