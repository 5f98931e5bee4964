"""Reading results in a child process: it cannot freeze the window, or take it down with a damaged file."""

import json
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QProcess, QProcessEnvironment, Signal

import capri_workbench
from capri_workbench.names import shortened


class ChildProcess(QObject):
    """Ends with `succeeded` or `failed`, unless it is cancelled. It then deletes itself.

    The child prints one JSON object a line. `succeeded` carries the last, with `comparisons` or a `result`.
    """

    progressed = Signal(float)
    succeeded = Signal(object)
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._message: dict[str, Any] = {}
        self._process = QProcess(self)
        self._process.readyReadStandardOutput.connect(self._read)
        self._process.finished.connect(self._finish)
        self._process.errorOccurred.connect(self._check_start)

    def start(self, module: str, arguments: list[str], request: str = "") -> None:
        environment = QProcessEnvironment.systemEnvironment()
        # Started from a checkout, the package is on this process's path only.
        folders = [str(Path(capri_workbench.__file__).parents[1]), environment.value("PYTHONPATH")]
        environment.insert("PYTHONPATH", os.pathsep.join(filter(None, folders)))
        self._process.setProcessEnvironment(environment)
        self._process.start(sys.executable, ["-P", "-X", "utf8", "-m", module, *arguments])
        self._process.write(request.encode())
        self._process.closeWriteChannel()

    def cancel(self) -> None:
        self.blockSignals(True)
        if self._process.state() == QProcess.ProcessState.NotRunning:
            return
        if sys.platform == "win32":
            self._kill_children()
        self._process.kill()
        self._process.waitForFinished(200)  # A killed process goes at once, and releases its files.

    def _kill_children(self) -> None:
        """On Windows a virtual environment's python.exe only starts the real interpreter."""
        import psutil

        with suppress(psutil.Error):
            pid = self._process.processId()
            for child in psutil.Process(pid).children(recursive=True) if pid else ():
                child.kill()

    def _read(self) -> None:
        while self._process.canReadLine():
            with suppress(ValueError):  # A library may print lines of its own.
                message = json.loads(bytes(self._process.readLine().data()))
                if isinstance(message, dict):
                    self._message = message
        if "progress" in self._message:
            self.progressed.emit(self._message["progress"])

    def _finish(self) -> None:
        self._read()
        if self._message.keys() & {"comparisons", "result"}:
            self.succeeded.emit(self._message)
        else:
            self.failed.emit(self._message.get("error") or self._crash_text())
        self.deleteLater()

    def _crash_text(self) -> str:
        output = bytes(self._process.readAllStandardError().data()).decode(errors="replace").strip()
        last_line = shortened(output.rpartition("\n")[2], 200)
        return f"The comparison ended early. A file may be damaged, or too large for the memory. {last_line}"

    def _check_start(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self.failed.emit(
                f"The comparison could not start {sys.executable}: {self._process.errorString()}"
            )
            self.deleteLater()
