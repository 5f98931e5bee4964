"""One life of the console's kernel, as the window sees it. Only `wait_for_end` ever waits."""

import json
import threading
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from qtconsole.client import QtKernelClient

from capri_workbench.jobs.child import Child
from capri_workbench.jobs.child_output import decode_output
from capri_workbench.jobs.python_command import python_command
from capri_workbench.jobs.records import Ending

_KEEPER = "capri_workbench.gui.explorer.console.keeper"
_KEPT_ERROR_BYTES = 2000
_MILLISECONDS_TO_END = 3000
# Closing a client takes up to a second, so a thread does it. The client is held here meanwhile, because a Qt
# object must not be destroyed on that thread.
_closing: list[tuple[threading.Thread, Any]] = []


class Kernel(QObject):
    """Make it with a parent that outlives the panel: Qt would kill the keeper before it has tidied up."""

    # With the client, whose channels are running. The kernel itself answers a little later.
    connected = Signal(object)
    # With the cause and the process's last words. It is not emitted after `stop`.
    died = Signal(str, str)

    def __init__(self, parent: QObject | None) -> None:
        super().__init__(parent)
        self.client: Any = None
        self._errors = b""
        self._is_wanted = True
        self._has_ended = False
        self._keeper = Child(self, self._ended, ends_itself=True)
        self._keeper.readyReadStandardOutput.connect(self._connect)
        self._keeper.readyReadStandardError.connect(self._keep_errors)

    def start(self, folder: Path) -> None:
        self._keeper.launch(python_command(_KEEPER), folder, {})

    def interrupt(self) -> None:
        if not self._has_ended:
            self._keeper.write(b"\n")

    def stop(self) -> None:
        self._is_wanted = False
        self._close_client()
        if not self._has_ended:
            self._keeper.closeWriteChannel()

    def wait_for_end(self) -> None:
        if not self._has_ended and not self._keeper.waitForFinished(_MILLISECONDS_TO_END):
            self._keeper.end_tree()

    def _connect(self) -> None:
        while self._is_wanted and self.client is None and self._keeper.canReadLine():
            line = bytes(self._keeper.readLine().data())
            if line.startswith(b"{"):
                self.client = QtKernelClient()
                self.client.load_connection_info(json.loads(line))
                # Without a heartbeat: it takes a busy kernel for a dead one, and the keeper knows better.
                self.client.start_channels(hb=False)
                self.connected.emit(self.client)

    def _keep_errors(self) -> None:
        self._errors = (self._errors + self._keeper.readAllStandardError().data())[-_KEPT_ERROR_BYTES:]

    def _ended(self, ending: Ending) -> None:
        self._has_ended = True
        if self._is_wanted:
            code = f" with code {ending.return_code}" if ending.return_code else ""
            self.died.emit(ending.fault or f"Python ended{code}.", decode_output(self._errors))
        self._close_client()
        self.deleteLater()

    def _close_client(self) -> None:
        client, self.client = self.client, None
        if client is not None:
            _closing[:] = [entry for entry in _closing if entry[0].is_alive()]
            thread = threading.Thread(target=client.stop_channels)
            _closing.append((thread, client))
            thread.start()
