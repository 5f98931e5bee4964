"""Finds the installed GAMS versions, and asks each whether its licence works."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

_PROGRAM = "gams.exe" if sys.platform == "win32" else "gams"
_PROBE_SECONDS = 15
_LICENCE_ERROR = 7


class GamsInstallation(NamedTuple):
    program: Path
    version: str
    licence: str
    works: bool


def bundled_gams() -> Path:
    package = importlib.util.find_spec("gamspy_base")
    return Path(package.origin).with_name(_PROGRAM) if package and package.origin else Path(_PROGRAM)


def _usual_folders() -> list[Path]:
    if sys.platform == "win32":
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
    flags = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        Path(folder, "probe.gms").write_text("* empty\n", encoding="ascii")
        command = [str(program), "probe.gms", "lo=3"]
        try:
            done = subprocess.run(
                command,
                cwd=folder,
                input=b"",
                capture_output=True,
                timeout=_PROBE_SECONDS,
                creationflags=flags,
            )
        except (OSError, subprocess.TimeoutExpired):
            return GamsInstallation(program, "", "The program does not start, or does not answer", False)
    output = done.stdout.decode(errors="replace")
    version = re.search(r"(?:Start \S+ \S+|^GAMS) +(\d+\.\d+\.\d+)", output, re.M)
    if done.returncode == 0:
        licence = "Demo licence, for small models only" if re.search(r"\bdemo\b", output, re.I) else "Works"
    elif done.returncode == _LICENCE_ERROR:
        cause = re.search(r"^\*\*\* +(\S.*)", output, re.M)
        licence = cause[1].strip() if cause else "Does not work"
    else:
        licence = f"Unknown: GAMS returned {done.returncode}"
    return GamsInstallation(program, version[1] if version else "", licence, done.returncode == 0)
