"""Completes the bundle's folder, and packs it as a zip file and as an installer."""

import io
import json
import os
import shutil
import subprocess
import zipfile
from importlib.resources import files
from pathlib import Path

from first_run import ROOT, SetupError

FOLDER = "CAPRI Workbench"
_HERE = Path(__file__).resolve().parent
_ICON = ROOT / "resources" / "icons" / "application.ico"
_COPIES = {
    "start_capri.bat": ROOT / "start_capri.bat",
    "capri_prompt.bat": _HERE / "capri_prompt.bat",
    "main.py": _HERE / "start.py",
    "capri.ico": _ICON,
    "python/start_log.py": _HERE.parent / "start_log.py",
    "python/sitecustomize.py": _HERE / "sitecustomize.py",
}
_COMMAND = """\
from capri_workbench.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
"""
_MAX_PATH = 259


def _files(folder: Path) -> dict[str, Path]:
    return {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*")) if path.is_file()}


def _command_program() -> bytes:
    """The launcher that pip uses too. A batch file would run what follows an `&` in an argument."""
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr(zipfile.ZipInfo("__main__.py"), _COMMAND)
    launcher = (files("distlib") / "t64.exe").read_bytes()
    return launcher + b"#!<launcher_dir>\\python\\python.exe -X utf8\r\n" + script.getvalue()


def complete(folder: Path) -> None:
    for name, source in _COPIES.items():
        shutil.copyfile(source, folder / name)
    (folder / "capri.exe").write_bytes(_command_program())
    sizes = {name: path.stat().st_size for name, path in _files(folder).items() if name.startswith("python/")}
    (folder / "python" / "files.json").write_text(json.dumps(sizes, indent=0), encoding="ascii")


def longest_folder(folder: Path) -> int:
    """The characters that the bundle's own path may have, where Windows allows no long paths."""
    return _MAX_PATH - max(map(len, _files(folder))) - len("/.new")


def write_zip(folder: Path, target: Path, quick: bool) -> None:
    with zipfile.ZipFile(target, "w", zipfile.ZIP_STORED if quick else zipfile.ZIP_DEFLATED) as archive:
        for name, path in _files(folder).items():
            archive.write(path, f"{FOLDER}/{name}")


def find_makensis() -> str:
    usual = os.path.join(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    program = shutil.which("makensis") or shutil.which("makensis", path=usual)
    if not program:
        raise SetupError("The installer needs NSIS 3 (Debian's package nsis). Install it, or use --only zip.")
    return program


def write_installer(folder: Path, target: Path, version: str, quick: bool) -> None:
    definitions = {
        "SOURCE": folder,
        "TARGET": target,
        "VERSION": version,
        "ICON": _ICON,
        "LONGEST_FOLDER": longest_folder(folder),
        "COMPRESS": "off" if quick else "auto",
    }
    words = [f"-D{name}={value}" for name, value in definitions.items()]
    subprocess.run([find_makensis(), "-V2", "-WX", *words, str(_HERE / "installer.nsi")], check=True)
