"""Installs what the checks need, and runs ruff, mypy, import-linter and pytest. Arguments go to pytest."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

import pyam_environment
import system_libraries
from first_run import PYTHON, ROOT, TEST_LOCK, SetupError, prepare

# Each program that the tests start, with its Debian package.
PROGRAMS = {"chromium": "chromium", "Rscript": "r-base-core", "gcc": "build-essential"}
OTHER_PLATFORM = "linux" if sys.platform == "win32" else "win32"
# The standard modules whose content depends on the platform.
_PLATFORM_MODULES = re.compile(
    r"^ *(import|from) (os|sys|signal|subprocess|ctypes|errno|socket|select|mmap|time|shutil|asyncio"
    r"|fcntl|resource|pwd|grp|termios|msvcrt|winreg|_winapi)\b",
    re.MULTILINE,
)


def mypy_for_other_platform() -> "list[str]":
    """Checks each use of those modules. The full check has done the rest, and takes many times as long."""
    sources = sorted(path for folder in ("app", "packaging") for path in (ROOT / folder).rglob("*.py"))
    return [
        *(str(PYTHON), "-m", "mypy", "--platform", OTHER_PLATFORM, "--cache-dir", os.devnull),
        *("--follow-imports=skip", "--no-site-packages", "--ignore-missing-imports"),
        # What is not followed has no types, and these would only complain of that.
        *("--no-warn-return-any", "--no-warn-unused-ignores", "--no-warn-unused-configs"),
        *("--allow-subclassing-any", "--allow-untyped-decorators"),
        *(str(p.relative_to(ROOT)) for p in sources if _PLATFORM_MODULES.search(p.read_text("utf-8"))),
    ]


STATIC_CHECKS = {
    "ruff check": [str(PYTHON), "-m", "ruff", "check"],
    "ruff format": [str(PYTHON), "-m", "ruff", "format", "--check"],
    "mypy": [str(PYTHON), "-m", "mypy"],
    f"mypy for {OTHER_PLATFORM}": mypy_for_other_platform(),
    "import-linter": [str(PYTHON.with_name("lint-imports"))],
}
# tests/conftest.py puts the long files first. xdist would leave them to the end, as they have few tests.
PYTEST = [str(PYTHON), "-m", "pytest", "-q", "-n", "2", "--dist", "loadfile", "--no-loadscope-reorder"]
MEMORY_FOLDER = "/dev/shm"
_BYTES_FOR_TESTS = 8 * 2**30


def install_system_packages() -> None:
    programs = [package for program, package in PROGRAMS.items() if not shutil.which(program)]
    try:
        system_libraries.install([*system_libraries.missing(system_libraries.FOR_WINDOW), *programs])
    except OSError as error:
        system_libraries.provide(system_libraries.FOR_WINDOW)  # No test runs without these.
        print(f"{error}\nThe tests that need them are skipped.", file=sys.stderr)


def install_pyam() -> None:
    try:
        pyam_environment.prepare()
    except OSError as error:
        print(f"{error}\nThe test that needs it is skipped.", file=sys.stderr)


def run_captured(command: "list[str]") -> "subprocess.CompletedProcess[str]":
    return subprocess.run(
        command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
    )


def folder_in_memory() -> "str | None":
    """Jobs flush each result, and the tests would wait for a real disk thousands of times."""
    if sys.platform == "linux" and "TMPDIR" not in os.environ and os.access(MEMORY_FOLDER, os.W_OK):
        room = os.statvfs(MEMORY_FOLDER)
        if room.f_bavail * room.f_frsize >= _BYTES_FOR_TESTS and not room.f_flag & os.ST_NOEXEC:
            return MEMORY_FOLDER
    return None


def run_pytest() -> int:
    command = [*PYTEST, *sys.argv[1:]]
    if not (memory := folder_in_memory()):
        return subprocess.call(command, cwd=ROOT)
    with tempfile.TemporaryDirectory(dir=memory, ignore_cleanup_errors=True) as folder:
        return subprocess.call(command, cwd=ROOT, env={**os.environ, "TMPDIR": folder})


def main() -> int:
    # Each of the tests' many child processes would compile its libraries anew.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    # OpenBLAS's idle threads would spin on the core that the other tests need.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
    # The tests name no encoding for their own files. The bundle starts in this mode too.
    os.environ.setdefault("PYTHONUTF8", "1")
    with ThreadPoolExecutor(2) as beside:
        system_packages = beside.submit(install_system_packages)
        try:
            prepare(TEST_LOCK)
            static = {name: beside.submit(run_captured, command) for name, command in STATIC_CHECKS.items()}
            install_pyam()
            system_packages.result()
        except (SetupError, OSError) as error:
            print(error, file=sys.stderr)
            return 2
        print("== pytest", flush=True)
        failed = ["pytest"] if run_pytest() else []
    for name, check in static.items():
        print(f"== {name}\n{check.result().stdout}", end="", flush=True)
        if check.result().returncode:
            failed.append(name)
    if failed:
        print(f"Failed: {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
