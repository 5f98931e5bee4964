"""Finds the installed GAMS versions, and asks each whether its licence works."""

import importlib.util
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from capri_workbench.jobs.brief_run import run_briefly
from capri_workbench.windows import IS_WINDOWS, program_name

_PROGRAM = program_name("gams")
_PROBE_SECONDS = 15
_LICENCE_ERROR = 7


class GamsInstallation(NamedTuple):
    program: Path
    version: str
    licence: str
    works: bool
    lacks_licence: bool = False


def bundled_gams() -> Path:
    package = importlib.util.find_spec("gamspy_base")
    return Path(package.origin).with_name(_PROGRAM) if package and package.origin else Path(_PROGRAM)


def _usual_folders() -> list[Path]:
    if IS_WINDOWS:
        return [
            *(Path(f"{drive}:/GAMS") for drive in "CDE"),
            Path(os.environ.get("PROGRAMFILES", "C:/"), "GAMS"),
        ]
    return [Path("/opt/gams"), Path.home() / "gams", Path("/Library/Frameworks/GAMS.framework/Versions")]


def find_gams_programs(configured: Path | None) -> list[Path]:
    """Other versions usually lie beside the configured one."""
    found = [configured] if configured else []
    found += [
        Path(on_path) for folder in os.get_exec_path() if (on_path := shutil.which("gams", path=folder))
    ]
    for folder in _usual_folders():
        found += sorted(path for depth in ("", "*/", "*/*/") for path in folder.glob(depth + _PROGRAM))
    found += sorted(configured.parent.parent.glob(f"*/{_PROGRAM}")) if configured else []
    return list({path.resolve(): path for path in [*found, bundled_gams()] if os.path.isfile(path)}.values())


def probe(program: Path) -> GamsInstallation:
    """Compile an empty model, which is the one licence test that every version knows."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        Path(folder, "probe.gms").write_text("* empty\n", encoding="ascii")
        try:
            code, output = run_briefly([str(program), "probe.gms", "lo=3"], folder, _PROBE_SECONDS)
        except (OSError, subprocess.TimeoutExpired):
            return GamsInstallation(program, "", "The program does not start, or does not answer", False)
    version = re.search(r"(?:Start \S+ \S+|^GAMS) +(\d+\.\d+\.\d+)", output, re.M)
    if code == 0:
        licence = (
            "Demo licence, for small models only"
            if re.search(r"\bdemo(nstration)?\b", output, re.I)
            else "Works"
        )
    elif code == _LICENCE_ERROR:
        cause = re.search(r"^\*\*\* +(\S.*)", output, re.M)
        licence = cause[1].strip() if cause else "Does not work"
    else:
        licence = f"Unknown: GAMS returned {code}"
    return GamsInstallation(
        program, version[1] if version else "", licence, code == 0, code == _LICENCE_ERROR
    )
