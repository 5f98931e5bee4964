"""A checkout with the real launcher and set-up, whose program is a stand-in that needs no download."""

import shutil
from pathlib import Path

from first_run import ROOT, RUN_LOCK

_PROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
_PROGRAM = 'import sys\nprint("The stand-in ran.") if sys.argv[1:] else sys.exit("The stand-in fails.")\n'
_BACKEND = """\
import _winapi, zipfile

vars(_winapi).pop("CopyFile2", None)  # Wine 8 lacks it, and pip would copy the wheel with it.

def build_editable(wheel_directory, config_settings=None, metadata_directory=None):
    name = "stand_in-1-py3-none-any.whl"
    with zipfile.ZipFile(f"{wheel_directory}/{name}", "w") as wheel:
        wheel.write("app/capri_workbench.py", "capri_workbench.py")
        wheel.writestr("stand_in-1.dist-info/METADATA", "Metadata-Version: 2.1\\nName: stand-in\\nVersion: 1")
        wheel.writestr("stand_in-1.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true")
        wheel.writestr("stand_in-1.dist-info/RECORD", "")
    return name
"""


def make_checkout(folder: Path) -> None:
    shutil.copytree(ROOT / "packaging", folder / "packaging")
    for name in ("main.py", "start_capri.bat"):
        shutil.copy(ROOT / name, folder)
    (folder / "app").mkdir()
    contents = {
        "pyproject.toml": _PROJECT,
        "backend.py": _BACKEND,
        "app/capri_workbench.py": _PROGRAM,
        f"packaging/{RUN_LOCK}": "--no-index\n",
    }
    for name, content in contents.items():
        (folder / name).write_text(content, encoding="ascii")
