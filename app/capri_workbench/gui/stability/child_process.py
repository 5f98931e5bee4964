"""Reading results in a child process: it cannot freeze the window, or take it down with a damaged file."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from capri_workbench.jobs.child import Child
from capri_workbench.jobs.child_output import decode_output
from capri_workbench.jobs.python_command import python_command
from capri_workbench.jobs.records import Ending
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
        self._process = Child(self, self._finish)
        self._process.readyReadStandardOutput.connect(self._read)
        self._has_ended = False

    def start(self, module: str, arguments: list[str], request: str = "") -> None:
        self._process.launch(python_command(module, *arguments), Path(), {})
        if not self._has_ended:
            self._process.write(request.encode())
            self._process.closeWriteChannel()

    def cancel(self) -> None:
        self.blockSignals(True)
        if not self._has_ended:
            self._process.end_tree()
            self._process.waitForFinished(200)  # A killed process goes at once, and releases its files.

    def _read(self) -> None:
        while self._process.canReadLine():
            with suppress(ValueError):  # A library may print lines of its own.
                message = json.loads(bytes(self._process.readLine().data()))
                if isinstance(message, dict):
                    self._message = message
        if "progress" in self._message:
            self.progressed.emit(self._message["progress"])

    def _finish(self, ending: Ending) -> None:
        self._has_ended = True
        self._read()
        if ending.return_code is None:
            self.failed.emit(ending.fault)
        elif self._message.keys() & {"comparisons", "result"}:
            self.succeeded.emit(self._message)
        else:
            self.failed.emit(self._message.get("error") or self._crash_text())
        self.deleteLater()

    def _crash_text(self) -> str:
        output = decode_output(bytes(self._process.readAllStandardError().data())).strip()
        last_line = shortened(output.rpartition("\n")[2], 200)
        return f"The comparison ended early. A file may be damaged, or too large for the memory. {last_line}"
