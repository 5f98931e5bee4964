"""Builds a bundle with libraries that Wine 8 can load, and tries the installer and start_capri.bat.

It needs Debian's wine, wine64 and nsis, the libraries of the tests, and 6 GB of temporary files.
"""

import argparse
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from first_run import ROOT
from wine.machine import Machine
from wine.trials import Trials


def build(embeddable: Path, folder: Path) -> None:
    python, lock = folder / "python.zip", folder / "wine.lock"
    with zipfile.ZipFile(embeddable) as source, zipfile.ZipFile(python, "w") as copy:
        for name in source.namelist():
            if not name.endswith("_wmi.pyd"):  # It crashes Wine.
                copy.writestr(name, source.read(name))
    resolve = "uv pip compile pyproject.toml -q --python-platform windows --python-version 3.12"
    limits = "--only-binary :all: --override packaging/wine/overrides.txt"
    subprocess.run(
        [sys.executable, "-m", *resolve.split(), *limits.split(), "-o", lock], cwd=ROOT, check=True
    )
    options = ("--quick", "--python", python, "--lock", lock, "--to", folder)
    subprocess.run([sys.executable, ROOT / "packaging" / "build_bundle.py", *options], check=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("embeddable", type=Path, help="the zip file of an embeddable Python 3.12")
    parser.add_argument("--full-python", type=Path, metavar="DIR", help="a Windows Python with venv and pip")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="capri-wine-") as scratch:
        folder = Path(scratch)
        build(arguments.embeddable, folder)
        trials = Trials(Machine(folder))
        try:
            trials.installer(next(folder.glob("*-setup.exe")))
            trials.portable(next(folder.glob("*-portable.zip")))
            trials.behaviour(next(folder.glob("*-portable.zip")))
            trials.checkout(arguments.full_python and arguments.full_python.resolve())
        finally:
            trials.machine.switch_off()
    print(f"{len(trials.failures)} failed")
    return 1 if trials.failures else 0


if __name__ == "__main__":
    sys.exit(main())
