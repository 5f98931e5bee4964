"""Sets up a checkout: a virtual environment in `.venv` with the locked libraries. Standard library only."""

import errno
import hashlib
import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import build_kernel
import start_log
import system_libraries
from start_log import say

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
RUN_LOCK = "requirements.lock"
TEST_LOCK = "requirements-test.lock"
_PIP = (PYTHON, "-m", "pip", "--disable-pip-version-check")
UV = "uv==0.13.15"
_NOT_INSTALLED = "The libraries could not be installed. Check the internet connection, and start again."


class SetupError(Exception):
    pass


def _run_logged(*command: object) -> int:
    """Its output goes to the log and to standard error. Standard output is kept for a command's own JSON."""
    with subprocess.Popen(
        [str(word) for word in command],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env={**os.environ, "PYTHONIOENCODING": "utf-8", "PYTHONUNBUFFERED": "1"},
    ) as child:
        for line in child.stdout or ():
            start_log.append(line)
            print(line.decode(errors="replace").rstrip(), file=sys.stderr, flush=True)
    return child.returncode


def _call(failure: str, *command: object) -> None:
    if _run_logged(*command):
        raise SetupError(failure)


def prepare(lock: str) -> None:
    if tuple(sys.version_info) < (3, 11):
        raise SetupError("CAPRI Workbench needs Python 3.11 or newer. Get it from python.org.")
    if _is_ready(lock):
        return
    with _only_set_up() as was_interrupted:
        if was_interrupted or not _is_ready(lock):  # Another start may have done it meanwhile.
            _set_up(lock, was_interrupted)


def _is_ready(lock: str) -> bool:
    try:
        settings = (VENV / "pyvenv.cfg").read_text(encoding="utf-8", errors="replace")
        stamp = _stamp(lock).read_text(encoding="ascii", errors="replace")
    except OSError:
        return False
    # The Python that the environment was made from may have been uninstalled.
    homes = re.findall(r"(?m)^home = (.*)", settings)
    return PYTHON.exists() and all(map(os.path.isdir, homes)) and stamp == _fingerprint(lock)


@contextmanager
def _only_set_up() -> "Iterator[bool]":
    """Waits for any other set-up, and tells whether the last one ended early and so left its mark."""
    try:
        mark = VENV.with_name(".venv.setup").open("ab", buffering=0)
    except OSError as error:
        raise SetupError(
            f"{ROOT} cannot be written to ({error.strerror}). Copy it to a folder of your own."
        ) from None
    with mark:
        if not _try_lock(mark.fileno()):
            say("Another start is setting up CAPRI Workbench. Waiting for it.")
            while not _try_lock(mark.fileno()):
                time.sleep(0.2)
        was_interrupted = os.fstat(mark.fileno()).st_size > 0
        mark.write(b"unfinished\n")
        yield was_interrupted
        mark.truncate(0)


def _try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            os.lseek(descriptor, 0, os.SEEK_SET)
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EACCES, errno.EAGAIN)  # Some shares have no locks.
    return True


def _set_up(lock: str, afresh: bool) -> None:
    say(f"Setting up CAPRI Workbench in {VENV}. This happens once, and takes a few minutes.")
    for stamp in map(_stamp, (RUN_LOCK, TEST_LOCK)):
        stamp.unlink(missing_ok=True)
    if afresh:
        # pip would take a library that is half there for installed.
        say("The last set-up did not finish, so this one starts afresh.")
    say("Step 1 of 3: making the environment")
    if afresh or not _has_environment():
        _make_environment()
    say("Step 2 of 3: installing the libraries")
    libraries = ("--requirement", ROOT / "packaging" / lock)
    checkout = ("--quiet", "--no-deps", "--editable", ROOT)
    if lock == TEST_LOCK:
        # The test lock holds the build tools too.
        _install_quickly(libraries, ("--no-build-isolation", *checkout))
    else:
        for words in (libraries, checkout):
            _call(_NOT_INSTALLED, *_PIP, "install", *words)
    say("Step 3 of 3: compiling the program")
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


def _has_environment() -> bool:
    return PYTHON.exists() and not subprocess.run([*_PIP, "--version"], capture_output=True).returncode


def _make_environment() -> None:
    if sys.platform == "linux" and not system_libraries.has_module("ensurepip"):
        system_libraries.install(["python3-venv"])
    failure = f"Python could not make {VENV}. Is the folder writable?"
    # This Python may itself be the one in the environment that is cleared.
    _call(failure, getattr(sys, "_base_executable", sys.executable), "-m", "venv", "--clear", VENV)


def _install_quickly(*installations: "tuple[object, ...]") -> None:
    """Leaves byte-compiling to the first import: most modules of the libraries are never loaded."""
    pip = (*_PIP, "install", "--no-compile")
    try:
        _call(_NOT_INSTALLED, *pip, "--quiet", UV)
        for words in installations:
            _call(_NOT_INSTALLED, PYTHON, "-m", "uv", "pip", "install", "--python", PYTHON, *words)
    except SetupError:
        # uv knows nothing of pip's settings, such as a mirror.
        say("uv failed, so pip installs the libraries.")
        for words in installations:
            _call(_NOT_INSTALLED, *pip, *words)


def launch(arguments: "list[str]") -> int:
    try:
        prepare(RUN_LOCK)
        system_libraries.provide(system_libraries.FOR_COMMANDS if arguments else system_libraries.FOR_WINDOW)
    except (SetupError, OSError) as error:
        say(f"{error}\nThe log is {start_log.path()}")
        return 2
    except KeyboardInterrupt:
        say("The set-up was interrupted. The next start does it again.")
        return 1
    command = [str(PYTHON), "-P", "-m", "capri_workbench", *arguments]
    if sys.platform != "win32":
        os.execv(command[0], command)
    if not arguments:
        return _run_logged(*command)
    child = subprocess.Popen(command)
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:
            continue  # The child has it too, and stops its jobs.
