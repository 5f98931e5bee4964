"""Starts the window."""

import argparse
import sys
import traceback
from collections.abc import Sequence
from types import TracebackType

from PySide6.QtWidgets import QApplication

from capri_workbench.gui import workspaces
from capri_workbench.gui.main_window import MainWindow
from capri_workbench.gui.theme import icon


def open_window(ini: str | None = None, definition: str | None = None) -> MainWindow | None:
    QApplication.setApplicationName("CAPRI Workbench")
    QApplication.setWindowIcon(icon("application"))
    workspace = workspaces.first_workspace(ini, definition)
    if workspace is None:
        return None
    workspaces.remember(workspace)
    window = MainWindow(workspace)
    QApplication.styleHints().colorSchemeChanged.connect(window.follow_theme)
    window.show()
    return window


def main(words: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="capri-gui", description="Opens the CAPRI Workbench window.")
    parser.add_argument("ini", nargs="?", help="a workspace or GGIG folder, an ini or an XML file")
    parser.add_argument("definition", nargs="?", help="YAML or GGIG XML (default: the ini names it)")
    arguments = parser.parse_args(words)
    application = QApplication.instance() or QApplication(sys.argv[:1])
    window = open_window(arguments.ini, arguments.definition)
    if window is None:
        return 2

    def show_bug(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        # Started by a double click, the program has no console on which this would be seen.
        window.trouble.say(f"The workbench met a fault of its own: {kind.__name__}: {error}")
        if sys.stderr:
            traceback.print_exception(kind, error, trace)

    sys.excepthook = show_bug
    return application.exec()
