"""Installs what the checks need, and runs ruff, mypy, import-linter and pytest. Arguments go to pytest."""

import shutil
import subprocess
import sys

import system_libraries
from first_run import PYTHON, ROOT, TEST_LOCK, SetupError, prepare

# Each program that the tests start, with its Debian package.
PROGRAMS = {"chromium": "chromium", "Rscript": "r-base-core", "gcc": "build-essential"}


def main() -> int:
    try:
        prepare(TEST_LOCK)
        system_libraries.provide(system_libraries.FOR_WINDOW)
    except (SetupError, OSError) as error:
        print(error, file=sys.stderr)
        return 2
    try:
        system_libraries.install(
            [package for program, package in PROGRAMS.items() if not shutil.which(program)]
        )
    except OSError as error:
        print(f"{error}\nThe tests that need them are skipped.", file=sys.stderr)
    checks: dict[str, list[object]] = {
        "ruff check": [PYTHON, "-m", "ruff", "check"],
        "ruff format": [PYTHON, "-m", "ruff", "format", "--check"],
        "mypy": [PYTHON, "-m", "mypy"],
        "import-linter": [PYTHON.with_name("lint-imports")],
        "pytest": [PYTHON, "-m", "pytest", "-q", "-n", "2", "--dist", "loadfile", *sys.argv[1:]],
    }
    failed = []
    for name, command in checks.items():
        print(f"== {name}", flush=True)
        if subprocess.call([str(word) for word in command], cwd=ROOT):
            failed.append(name)
    if failed:
        print(f"Failed: {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
