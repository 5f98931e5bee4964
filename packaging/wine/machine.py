"""A Windows machine under Wine, with a profile of its own, whose user has a space and umlauts in the name."""

import os
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

USER = "Jörg Müller"


class Machine:
    def __init__(self, folder: Path) -> None:
        self.prefix = folder / "prefix"
        self.profile = self.prefix / "drive_c" / "users" / USER
        self._variables = {
            "PATH": os.environ["PATH"],
            "HOME": str(folder / "no home"),  # Otherwise Documents would be the real ones.
            "USER": USER,
            "LC_ALL": "C.UTF-8",
            "WINEPREFIX": str(self.prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",  # No dialogs.
            "WINEQT_QPA_PLATFORM": "offscreen",
        }
        self._wine("winecfg", "-v", "win10").wait()

    def _wine(self, *words: str, **variables: str) -> "subprocess.Popen[bytes]":
        pipe = subprocess.PIPE
        variables |= self._variables
        return subprocess.Popen(
            ["wine", *words], env=variables, cwd="/", stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT
        )

    def name(self, path: Path) -> str:
        drive = self.prefix / "drive_c"
        name = f"C:/{path.relative_to(drive)}" if path.is_relative_to(drive) else f"Z:{path}"
        return name.replace("/", "\\")

    def share(self, folder: Path) -> str:
        """Wine looks for a network path in this folder of its own."""
        server = self.prefix / "dosdevices" / "unc" / "server"
        server.mkdir(parents=True)
        (server / "share").symlink_to(folder)
        return r"\\server\share"

    def start(self, line: str, **paths: Path | str) -> "subprocess.Popen[bytes]":
        """Runs a line as a user would type it. `paths` are variables, which no code page can spoil."""
        script = self.prefix / "drive_c" / f"line{time.monotonic_ns()}.bat"
        script.write_text(f"@echo off\ncd /d C:\\windows\n{line}\n", encoding="ascii", newline="\r\n")
        names = {key: path if isinstance(path, str) else self.name(path) for key, path in paths.items()}
        return self._wine("cmd", "/c", self.name(script), **names)

    def run(self, line: str, **paths: Path | str) -> tuple[int, str]:
        """The exit code and the output. Any key is pressed."""
        process = self.start(line, **paths)
        try:
            output, _ = process.communicate(b"\r\n", timeout=900)
        except subprocess.TimeoutExpired:
            self.switch_off()
            raise
        return process.returncode, output.decode(errors="replace")

    def switch_off(self) -> None:
        """Ends every program of this machine at once, as a power cut would."""
        for option in ("-k", "-w"):
            subprocess.run(["wineserver", option], env=self._variables)


def soon(condition: Callable[[], object], seconds: float = 180) -> bool:
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return bool(condition())
