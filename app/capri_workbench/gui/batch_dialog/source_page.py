"""The batch text with its faults. It is checked in the background as the user types."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QModelIndex, Qt, QTimer, Signal
from PySide6.QtWidgets import QSplitter

from capri_workbench.batch.completion import completions
from capri_workbench.batch.planner import plan_batch
from capri_workbench.errors import Diagnostic, InputError
from capri_workbench.gui.background import LatestResult, fault_text
from capri_workbench.gui.batch_dialog.editor import BatchEditor
from capri_workbench.gui.batch_dialog.file_bar import FileBar
from capri_workbench.gui.batch_dialog.tables import FaultModel
from capri_workbench.gui.session import Session
from capri_workbench.gui.widgets import list_table, set_widths
from capri_workbench.jobs.plan import Plan

_TYPING_PAUSE_MILLISECONDS = 300


class SourcePage(QSplitter):
    # The plan, or None for a file that is refused whole.
    checked = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._session = session
        self.compile_only = False
        self.documentation: Path | None = None
        self.editor = BatchEditor(lambda before: completions(session.workspace, before))
        self.file_bar = FileBar(session, self.editor)
        self.faults = FaultModel()
        self.fault_table = list_table("Faults")
        self.fault_table.setModel(self.faults)
        set_widths(self.fault_table, (8, 30, 5))
        self.fault_table.clicked.connect(self._go_to_fault)
        self.fault_table.activated.connect(self._go_to_fault)
        self.fault_table.hide()
        self.addWidget(self.editor)
        self.addWidget(self.fault_table)
        self.setSizes([700, 260])
        self._checker = LatestResult(self)
        self._checker.ready.connect(self._show_result)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self.check)
        self.editor.textChanged.connect(self._pause.start)
        self.file_bar.opened.connect(self.check)

    def check(self) -> None:
        self._pause.stop()
        if document := self.file_bar.document:
            self._checker.request(
                partial(
                    plan_batch,
                    self._session.workspace,
                    document.path,
                    text=self.editor.text(),
                    compile_only=self.compile_only,
                    documentation=self.documentation,
                )
            )

    def _show_result(self, result: Plan | Exception) -> None:
        path = str(self.file_bar.document.path) if self.file_bar.document else ""
        if isinstance(result, Plan):
            faults = list(result.diagnostics)
        elif isinstance(result, InputError):
            faults = [Diagnostic(result.file or path, result.line, "error", result.message)]
        else:
            faults = [Diagnostic(path, 0, "error", fault_text(result))]
        self.faults.set_items(faults)
        self.fault_table.setVisible(bool(faults))
        self.fault_table.setColumnHidden(1, all(fault.file == path for fault in faults))
        self.editor.mark([fault for fault in faults if fault.file == path])
        self.checked.emit(result if isinstance(result, Plan) else None)

    def go_to(self, file: str, line: int) -> None:
        document = self.file_bar.document
        if (document and str(document.path) == file) or self.file_bar.open(Path(file)):
            self.editor.go_to(line)

    def _go_to_fault(self, index: QModelIndex) -> None:
        fault = self.faults.items[index.row()]
        self.go_to(fault.file, fault.line)
