"""What a user does with the installer, the zip file and a checkout, and what must come of it."""

import json
import re
import shutil
import zipfile
from pathlib import Path

from bundle.runtime import install_wheels
from first_run import ROOT, TEST_LOCK
from wine.machine import Machine, soon
from wine.stand_in import make_checkout

AWKWARD = "OneDrive - F&E (Łódź)!"
_WITH_PYTHON = 'set "PATH=%P%;%P%\\Library\\bin;%PATH%"\n"%BAT%"'


class Trials:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.failures: list[str] = []
        self.log = machine.profile / "AppData/Local/CAPRI Workbench/start.log"
        self.settings = machine.profile / "AppData/Roaming/CAPRI/Workbench.ini"

    def check(self, claim: str, holds: object, output: str = "") -> None:
        print(f"ok      {claim}" if holds else f"FAILED  {claim}\n{output}", flush=True)
        if not holds:
            self.failures.append(claim)

    def expect(self, claim: str, code: int, text: str, line: str, **paths: Path | str) -> str:
        ended, output = self.machine.run(line, **paths)
        self.check(claim, ended == code and text in output, f"exit code {ended}\n{output}")
        return output

    def logged(self) -> str:
        return self.log.read_text(encoding="utf-8", errors="replace") if self.log.exists() else ""

    def opens_window(self, claim: str, line: str, **paths: Path | str) -> None:
        """The window stores its workspace when it opens. It is left running."""
        self.settings.unlink(missing_ok=True)
        self.log.unlink(missing_ok=True)
        self.machine.start(line, **paths)
        self.check(claim, soon(self.settings.exists) and "Traceback" not in self.logged(), self.logged())

    def installer(self, setup: Path) -> None:
        machine, profile = self.machine, self.machine.profile
        home = profile / "AppData/Local/Programs/CAPRI Workbench"
        install, capri = 'start /wait "" "%SETUP%" /S', home / "capri.exe"
        self.expect("a silent installation", 0, "", install, SETUP=setup)
        links = sorted(profile.rglob("CAPRI*.lnk"))
        self.check("three shortcuts", len(links) == 3, str(links))
        self.opens_window(
            "the desktop's shortcut opens the window",
            'start "" "%LINK%"',
            LINK=profile / "Desktop/CAPRI Workbench.lnk",
        )
        self.expect("no upgrade while the window is open", 3, "", install, SETUP=setup)
        machine.switch_off()
        workspace = profile / AWKWARD / "CAPRI 2026"
        self._main_job(capri, workspace)

        self.expect("a workspace inside it", 0, "", '"%CAPRI%" init "%W%"', CAPRI=capri, W=home / "mine")
        (home / "libraries/own.py").write_text("print('own library')", encoding="ascii")
        outdated = home / "python/lib/outdated.py"
        outdated.touch()
        users = [
            self.settings,
            home / "libraries/own.py",
            workspace / "caprinew.ini",
            home / "mine/caprinew.ini",
        ]
        kept = {path: path.read_bytes() for path in users}

        def all_is_kept() -> bool:
            return all(path.exists() and path.read_bytes() == content for path, content in kept.items())

        machine.start(install, SETUP=setup)
        was_unpacking = soon((home / "python.new/lib").exists)
        machine.switch_off()
        self.check("an upgrade is interrupted", was_unpacking and outdated.exists())
        self.expect("the old version still runs", 0, "CAPRI Workbench", '"%CAPRI%" --version', CAPRI=capri)
        self.expect("an upgrade", 0, "", install, SETUP=setup)
        self.check("it leaves no old file", not outdated.exists() and not list(home.glob("python.*")))
        self.check("it keeps settings, workspaces and own libraries", all_is_kept())
        self.expect("own libraries load", 0, "own library", '"%P%" -m own', P=home / "python/python.exe")

        machine.run('"%UNINSTALL%" /S', UNINSTALL=home / "uninstall.exe")
        self.check("uninstalling removes the shortcuts", soon(lambda: not any(map(Path.exists, links))))
        left = sorted(path.name for path in home.iterdir())
        self.check("and the program, and no more", left == ["libraries", "mine"] and all_is_kept(), str(left))
        (home / "main.py").touch()
        self.expect("a folder with another program is refused", 4, "", install, SETUP=setup)

    def _main_job(self, capri: Path, workspace: Path) -> None:
        self.expect("capri init", 0, "", '"%CAPRI%" init "%W%"', CAPRI=capri, W=workspace)
        settings = workspace / "batchfiles/stability_settings.txt"
        settings.write_bytes(settings.read_bytes().replace(b"countries all", b"countries NL,NO"))
        line, result = '"%CAPRI%" demo --dir "%W%" --json 2>nul', "comparisons"
        output = self.expect("the stability test of two countries", 0, result, line, CAPRI=capri, W=workspace)
        comparisons = json.loads(output)[result] if output.startswith("{") else []
        self.check("it compares records", any(each["counts"]["N"] for each in comparisons), output)
        line = '"%P%" -c "from capri_workbench.results.kernel import library; print(library.is_available())"'
        self.expect("the kernel loads", 0, "True", line, P=capri.parent / "python/python.exe")

    def portable(self, archive: Path) -> None:
        place = self.machine.profile / AWKWARD
        with zipfile.ZipFile(archive) as files:
            files.extractall(place)
        home = place / "CAPRI Workbench"
        bat = home / "start_capri.bat"
        self.expect("start_capri.bat runs a command", 0, "CAPRI Workbench", '"%BAT%" --version', BAT=bat)
        self.expect("and passes its exit code on", 2, "R&D", '"%BAT%" verify "R&D.txt"', BAT=bat)

        core = home / "python/lib/PySide6/QtCore.pyd"
        whole = core.read_bytes()
        core.write_bytes(whole[:1000])
        self.expect("a start after half an unpacking names the file", 2, core.name, '"%BAT%"', BAT=bat)
        self.check("and logs it", core.name in self.logged() and "code 2" in self.logged(), self.logged())
        self.log.unlink(missing_ok=True)
        self.machine.start('"%P%" "%MAIN%"', P=home / "python/pythonw.exe", MAIN=home / "main.py")
        self.check("so does a start without a console", soon(lambda: "incomplete" in self.logged()))
        self.machine.switch_off()
        core.write_bytes(whole)

        self.opens_window("start_capri.bat opens the window", '"%BAT%"', BAT=bat)
        self.check("and shows its progress", "Step 2 of 2" in self.logged(), self.logged())
        self.machine.switch_off()
        alone = shutil.copy(bat, place)
        self.expect("started inside the zip file, it says so", 2, "Extract All", '"%BAT%"', BAT=Path(alone))

    def behaviour(self, archive: Path) -> None:
        """Job objects, held files and code pages: the tests, in the bundle's Python."""
        place = self.machine.profile / "tests"
        with zipfile.ZipFile(archive) as files:
            files.extractall(place)
        home = place / "CAPRI Workbench"
        lock = (ROOT / "packaging" / TEST_LOCK).read_text(encoding="utf-8")
        tools = re.findall(r"(?m)^(?:pytest|pytest-qt|hypothesis)==\S+", lock)
        install_wheels("\n".join(tools), home / "libraries", "3.12")
        shutil.copytree(ROOT / "tests", place / "tests", ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", place)
        # Wine 8 lacks this function, without which Python copies files by itself.
        (place / "conftest.py").write_text("import _winapi\ndel _winapi.CopyFile2\n", encoding="ascii")
        line = 'cd /d "%PLACE%"\n"%P%" -m pytest -q --tb=short --color=no tests\\on_windows'
        python = home / "python/python.exe"
        ended, output = self.machine.run(line, PLACE=place, P=python)
        summary = output.strip().rpartition("\n")[2]
        self.check(f"tests/on_windows: {summary}", ended == 0, output)

    def network_path(self, python: Path) -> None:
        """Wine 8 loads no DLL from a network path, so only the launcher lies there."""
        share = self.machine.profile / "share"
        (home := share / AWKWARD).mkdir(parents=True)
        shutil.copy(ROOT / "start_capri.bat", home)
        (home / "pyproject.toml").touch()
        (home / "main.py").write_text("print(ascii(__file__))", encoding="ascii")
        there = f"{self.machine.share(share)}\\{AWKWARD}\\"
        claim, main = "start_capri.bat runs main.py on a network path", ascii(there + "main.py")
        self.expect(claim, 0, main, _WITH_PYTHON, P=python, BAT=there + "start_capri.bat")

    def checkout(self, python: Path | None) -> None:
        home = self.machine.profile / AWKWARD / "checkout"
        make_checkout(home)
        bat = home / "start_capri.bat"
        self.expect("a checkout without Python says so", 2, "needs Python 3.11", '"%BAT%"', BAT=bat)
        if not python:
            return
        self.network_path(python)
        line = _WITH_PYTHON
        self.machine.start(line, P=python, BAT=bat)
        was_setting_up = soon((home / ".venv/Lib/site-packages/pip").exists)
        self.machine.switch_off()
        self.check("a set-up is interrupted", was_setting_up and "Step 3" not in self.logged(), self.logged())
        output = self.expect("the next start repairs it", 0, "stand-in ran", f"{line} go", P=python, BAT=bat)
        self.check("and shows its progress", "afresh" in output and "Step 3 of 3" in output, output)
        output = self.expect("a failed start says why", 1, "stand-in fails", line, P=python, BAT=bat)
        self.check("and logs it", "stand-in fails" in self.logged() and "Step" not in output, output)
