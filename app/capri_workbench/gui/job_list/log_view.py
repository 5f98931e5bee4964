"""The live end of one job's log."""

from PySide6.QtGui import QSyntaxHighlighter, QTextCursor

from capri_workbench.gui.highlighting import CodeView, ink
from capri_workbench.jobs.log_tail import LogTail, is_error_line, is_warning_line
from capri_workbench.jobs.records import JobRecord

MAX_LINES = 2000
_MAX_LINES_A_REFRESH = 500
_MAX_BYTES_A_REFRESH = 48 * 1024


class _LogHighlighter(QSyntaxHighlighter):
    def highlightBlock(self, text: str) -> None:
        if is_error_line(text):
            self.setFormat(0, 2 * len(text), ink("error", bold=True))
        elif is_warning_line(text):
            self.setFormat(0, 2 * len(text), ink("warning"))


class LogView(CodeView):
    def __init__(self) -> None:
        super().__init__(_LogHighlighter, "Log of the selected job")
        self.setReadOnly(True)
        self.setMaximumBlockCount(MAX_LINES)
        self.record: JobRecord | None = None
        self._tail: LogTail | None = None
        self.show_job(None)

    def show_job(self, record: JobRecord | None) -> None:
        self.record = record
        self._tail = LogTail(record.log, _MAX_BYTES_A_REFRESH) if record else None
        self.clear()
        self.refresh()

    def refresh(self) -> None:
        waiting = "Start a task or a batch. The selected job's log shows here."
        self.setPlaceholderText((self.record.reason or "No output yet.") if self.record else waiting)
        if not (text := self._tail and self._tail.read()):
            return
        left_out, *last = text.rsplit("\n", _MAX_LINES_A_REFRESH)
        if "\n" in left_out:
            text = "\n".join(["\n[Lines are left out here. The log file has them.]", *last])
        bar = self.verticalScrollBar()
        was_at_end = bar.value() >= bar.maximum()
        cursor = QTextCursor(self.document())
        cursor.movePosition(QTextCursor.MoveOperation.End)
        cursor.insertText(text)
        if was_at_end:
            bar.setValue(bar.maximum())
