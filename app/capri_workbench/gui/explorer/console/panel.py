"""The console's panel: it starts the kernel when it is first shown, and keeps `df` at the open view."""

import importlib
from collections.abc import Mapping
from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QCoreApplication, QEvent, Qt
from PySide6.QtGui import QGuiApplication, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from capri_workbench.explore.as_python import as_python
from capri_workbench.explore.view import View
from capri_workbench.gui.background import LatestResult
from capri_workbench.gui.session import Session
from capri_workbench.gui.widgets import button, column, label, row, set_tone
from capri_workbench.names import shortened

if TYPE_CHECKING:
    from capri_workbench.gui.explorer.console.kernel import Kernel
    from capri_workbench.gui.explorer.console.terminal import Terminal

# A view that fails to load must not leave the last one behind under its name.
_PREAMBLE = "from capri_workbench import api\ndf = results = None\n"
_QUESTIONS = {"synthetic": "df is not None and df.attrs['synthetic']"}
# Importing them takes about a second, so a thread does it.
_LIBRARIES = ("qtconsole.client", "qtconsole.rich_jupyter_widget")


class State(Enum):
    OFF = "The console is not running."
    STARTING = "Starting Python…"
    LOADING = "Loading the view into df…"
    RUNNING = "Running…"
    READY = "Ready."


class ConsolePanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.state = State.OFF
        self.terminal: Terminal | None = None
        self._kernel: Kernel | None = None
        self._starts_when_shown = True
        # The code of the open view, and of the one that the kernel was last given.
        self._code = ""
        self._loaded: str | None = None
        self._load_request = ""
        self._is_running_input = False
        self._outcome = ("", "quiet")
        self._libraries = LatestResult(self)
        self._libraries.ready.connect(self._launch)
        self.status = label(tone="quiet")
        self.status.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.status.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.copy_button = button("Copy as Python", self._copy)
        self.copy_button.setToolTip("Copy the code that rebuilds the open view in a script or notebook")
        self.interrupt_button = button("Interrupt", self.interrupt)
        self.interrupt_button.setToolTip("Stop the running code and keep the variables (Ctrl+C)")
        self.restart_button = button("Restart", self.restart)
        self.restart_button.setToolTip("Start a new Python. The variables are lost (Ctrl+.)")
        bar = row(self.status, self.copy_button, self.interrupt_button, self.restart_button)
        self._layout = column(bar, None)
        self._layout.setContentsMargins(6, 6, 6, 6)
        self.setLayout(self._layout)
        if application := QCoreApplication.instance():
            application.aboutToQuit.connect(self.shut_down)
        self._enter(State.OFF)

    def show_view(self, files: Mapping[str, Path], view: View) -> None:
        """The kernel loads it as soon as it is idle and the panel is visible."""
        workspace = self._session.workspace
        definition = None if workspace.names_its_definition else workspace.definition.path
        self._code = as_python(files, view, workspace.ini, definition)
        self._loaded = None
        self.copy_button.setEnabled(True)
        self._load_if_due()

    def interrupt(self) -> None:
        if self.terminal and self.state in (State.LOADING, State.RUNNING):
            self.terminal.interrupt_kernel()

    def restart(self) -> None:
        self._let_kernel_go()
        self._starts_when_shown = False
        self._enter(State.STARTING)
        self._libraries.request(lambda: [importlib.import_module(name) for name in _LIBRARIES])

    def shut_down(self) -> None:
        """Ends the kernel and all that it started. Showing the panel again starts a new one."""
        if kernel := self._let_kernel_go():
            kernel.wait_for_end()
        self._starts_when_shown = True
        self._outcome = ("", "quiet")
        self._enter(State.OFF)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._starts_when_shown:
            self.restart()
        self._load_if_due()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.terminal:
            self.terminal.follow_theme()

    def _launch(self, libraries: object) -> None:
        if self.state is not State.STARTING:
            return
        try:
            from capri_workbench.gui.explorer.console.kernel import Kernel

            self.terminal = self.terminal or self._make_terminal()
        except ImportError as error:
            self._outcome = (f"The console cannot start: {error}. Install the workbench again.", "error")
            self._enter(State.OFF)
            return
        self._kernel = Kernel(QCoreApplication.instance())
        self._kernel.connected.connect(self._connected)
        self._kernel.died.connect(self._died)
        self.destroyed.connect(self._kernel.stop)
        self._kernel.start(self._session.workspace.folder)

    def _make_terminal(self) -> "Terminal":
        from capri_workbench.gui.explorer.console.terminal import Terminal

        terminal = Terminal()
        terminal.custom_interrupt_requested.connect(self._pass_interrupt_on)
        terminal.custom_restart_requested.connect(self.restart)
        terminal.executing.connect(self._input_began)
        terminal.executed.connect(self._input_ended)
        self._layout.takeAt(1)
        self._layout.addWidget(terminal, 1)
        self.setFocusProxy(terminal)
        return terminal

    def _connected(self, client: Any) -> None:
        assert self.terminal
        self.terminal.kernel_client = client
        client.shell_channel.message_received.connect(self._answered)

    def _answered(self, message: dict[str, Any]) -> None:
        if self._kernel is None:
            return
        if message["msg_type"] == "kernel_info_reply" and self.state is State.STARTING:
            self._settle()
        elif message["parent_header"].get("msg_id") == self._load_request:
            self._load_request = ""
            self._outcome = _load_outcome(message["content"], has_view=bool(self._loaded))
            self._settle()

    def _input_began(self, code: str) -> None:
        self._is_running_input = True
        self._settle()

    def _input_ended(self, reply: object) -> None:
        self._is_running_input = False
        self._settle()

    def _settle(self) -> None:
        if self._kernel:
            idle = State.RUNNING if self._is_running_input else State.READY
            self._enter(State.LOADING if self._load_request else idle)
            self._load_if_due()

    def _load_if_due(self) -> None:
        if self.terminal and self.state is State.READY and self.isVisible() and self._loaded is None:
            self._loaded = self._code
            self._load_request = self.terminal.run_unseen(_PREAMBLE + self._code, _QUESTIONS)
            self._enter(State.LOADING)

    def _pass_interrupt_on(self) -> None:
        if self._kernel:
            self._kernel.interrupt()

    def _died(self, cause: str, last_words: str) -> None:
        if self.state is State.STARTING and last_words.strip():
            cause += f" {shortened(last_words.strip().splitlines()[-1], 300)}"
        self._let_kernel_go()
        self._outcome = (f"{cause} Press Restart to go on.", "error")
        self._enter(State.OFF)

    def _let_kernel_go(self) -> "Kernel | None":
        kernel, self._kernel = self._kernel, None
        if self.terminal:
            self.terminal.detach()
        if kernel:
            kernel.stop()
        self._loaded, self._load_request, self._is_running_input = None, "", False
        return kernel

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self._code)

    def _enter(self, state: State) -> None:
        self.state = state
        text, tone = self._outcome if state in (State.OFF, State.READY) else ("", "quiet")
        self.status.setText(text or state.value)
        set_tone(self.status, tone)
        self.copy_button.setEnabled(bool(self._code))
        self.interrupt_button.setEnabled(state in (State.LOADING, State.RUNNING))


def _load_outcome(reply: dict[str, Any], has_view: bool) -> tuple[str, str]:
    """The status line's text and tone."""
    if reply["status"] == "ok":
        if reply["user_expressions"]["synthetic"].get("data", {}).get("text/plain") == "True":
            return "Ready. df is the open view. Its data is synthetic.", "warning"
        return "Ready. df is the open view." if has_view else "Ready. No view is open.", "quiet"
    cause = reply.get("evalue") or "loading was interrupted. Change the view, or press Restart."
    return f"df is None: {shortened(cause, 300)}", "warning"
