"""A child process that reports its end exactly once, however it ends."""

import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import QIODevice, QObject, QProcess, QProcessEnvironment

from capri_workbench.jobs.guard import Guard
from capri_workbench.jobs.process_tree import end_descendants, end_group
from capri_workbench.jobs.records import Ending


class Child(QProcess):
    def __init__(self, parent: QObject, on_end: Callable[[Ending], None], ends_itself: bool = False) -> None:
        """With `ends_itself`, the process notices the death of the workbench, and is left to tidy up."""
        super().__init__(parent)
        self._on_end = on_end
        self._ends_itself = ends_itself
        self._pid = 0
        self._has_ended = False
        self._guard: Guard | None = None
        if sys.platform != "win32":
            self.setUnixProcessParameters(QProcess.UnixProcessFlag.CreateNewSession)
        self.finished.connect(self._finished)
        self.errorOccurred.connect(self._failed)

    def launch(self, command: Sequence[str], folder: Path, variables: Mapping[str, str]) -> None:
        environment = QProcessEnvironment.systemEnvironment()
        self._guard = None if self._ends_itself else Guard()
        for name, value in {**variables, **(self._guard.variables if self._guard else {})}.items():
            environment.insert(name, value)
        self.setProcessEnvironment(environment)
        self.setWorkingDirectory(str(folder))
        self.start(command[0], list(command[1:]), QIODevice.OpenModeFlag.ReadWrite)
        self._pid = self.processId()
        if self._guard and self._pid and not self._has_ended:
            self._guard.adopt(self._pid)

    def end_tree(self) -> None:
        if self._pid and not self._has_ended:
            end_descendants(self._pid)
            end_group(self._pid)
        self.kill()

    def _failed(self, error: QProcess.ProcessError) -> None:
        # A process that cannot start never emits `finished`.
        if error == QProcess.ProcessError.FailedToStart:
            self._end(Ending(None, f"{self.program()} cannot start ({self.errorString()}). Check its path."))

    def _finished(self, code: int, status: QProcess.ExitStatus) -> None:
        crashed = status == QProcess.ExitStatus.CrashExit
        if crashed or code:
            self._guard.end_all() if self._guard else end_group(self._pid)
        self._end(Ending(code, f"The process crashed or was killed (code {code})." if crashed else ""))

    def _end(self, ending: Ending) -> None:
        if not self._has_ended:
            self._has_ended = True
            if self._guard:
                self._guard.release()
            self._on_end(ending)
            self.deleteLater()
